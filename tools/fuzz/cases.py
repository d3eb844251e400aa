"""The files in a folder of samples, and how each is opened."""

import json
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Case:
    path: Path
    args: list[str]
    # volume, image, graph, table, groups, boxes or scene.
    kind: str

    def files(self) -> list[Path]:
        """A folder's files, or a file and those whose names share its part before the first dot. Metadata comes first."""
        if self.path.is_dir():
            files = [file for file in self.path.rglob("*") if file.is_file()]
            return sorted(files, key=lambda file: (not file.read_bytes().startswith(b"{"), file))
        stem = self.path.name.split(".")[0]
        others = (file for file in self.path.parent.iterdir() if file.name.split(".")[0] == stem and file.is_file())
        return [self.path, *sorted(set(others) - {self.path})]


def find(folder: Path) -> list[Case]:
    """What the folder's `cases.json` lists, or else all that lies in it."""
    if (folder / "cases.json").exists():
        listed = json.loads((folder / "cases.json").read_text(encoding="utf-8"))
        return [Case(folder / case["path"], case.get("args", []), case.get("kind", "volume")) for case in listed]
    return [Case(path, [], "graph" if path.suffix == ".mxg" else "volume") for path in sorted(folder.iterdir())]
