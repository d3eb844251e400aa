"""Prints what scripts can rely on in a mixgraph binary, one fact on each line: its flags, exit codes, columns and keys.

    command_line.py BINARY [FROZEN...]     With lists of earlier releases, it prints only their facts that no longer hold.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# Each runs where `FILES` and the outputs of the earlier ones are. A release that lacks one of their flags leaves it out.
RUNS = [
    "build labels.raw --raw 8x6x4:uint8 --spacing 1,2,3 -o labels.mxg",
    "build labels.mxg --preset paper --normals -o paper.mxg",
    "export labels.mxg -o labels.nrrd",
    "export labels.mxg -o labels.npy",
    "info labels.mxg --json",
    "info paper.mxg --json",
    "query labels.mxg --box 0:4,0:4,0:4",
    "query labels.mxg --sphere 3,4,5,3 --table names.csv",
    "query labels.mxg --boxes boxes.txt",
    "query paper.mxg --estimate",
    "query paper.mxg --estimate --json",
    "query labels.mxg --json",
    "query labels.mxg --table names.csv --totals",
    "segments labels.mxg",
    "segments labels.mxg --table names.csv --json",
    "segments labels.mxg --table names.csv --totals",
    "segments labels.mxg --image labels.nrrd",
    "render labels.mxg --size 32x24 -o picture.png --stats stats.json",
]
MISTAKES = [
    "query missing.mxg",
    "query labels.mxg --box 9:10,0:1,0:1",
    "render labels.mxg",
]
FILES = {
    "labels.raw": bytes(index // 50 for index in range(8 * 6 * 4)),
    "names.csv": b"id,name,parent\n1,one,\n2,two,1\n3,three,1\n",
    "boxes.txt": b"0:4,0:4,0:4\n",
}


def flags(binary: str, command: str) -> Iterator[str]:
    text = subprocess.check_output([binary, *command.split(), "-h"], encoding="utf-8")
    name = f"mixgraph {command}".strip()
    yield name
    for short, long, value, rest in re.findall(r"^ +(-\w, )?(--[\w-]+)( <\S+>)?(.*(?:\n {8,}[^ -].*)*)", text, re.MULTILINE):
        for flag in filter(None, (short[:2], long)):
            yield f"{name} {flag}{' VALUE' * bool(value)}"
        # Values are listed in the placeholder, as in <auto|64|32>, or after the help.
        listed = re.findall(r"\[possible values: (.*?)\]", " ".join(rest.split()))
        words = listed[0].split(", ") if listed else value.strip(" <>").split("|")
        yield from (f"{name} {long} {word}" for word in words if re.fullmatch(r"[a-z0-9-]+", word))
    if not command:
        for found in re.findall(r"^  ([a-z]+)  ", text.split("Commands:")[1].split("\n\n")[0], re.MULTILINE):
            yield from flags(binary, found) if found != "help" else ()


def keys(value: object, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]")
    else:
        yield f"key {path}"
        if value is not None:
            yield f"key {path} is a {({str: 'string', bool: 'boolean'}).get(type(value), 'number')}"


def outputs(binary: str, folder: Path) -> Iterator[str]:
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    for run in RUNS + MISTAKES:
        done = subprocess.run([binary, *run.split()], cwd=folder, capture_output=True, encoding="utf-8", check=False)
        if "unexpected argument" in done.stderr:
            continue
        if done.returncode != 0 and run in RUNS:
            sys.exit(f"mixgraph {run} failed:\n{done.stderr}")
        facts = [f"exits with {done.returncode}"]
        if done.returncode == 0 and "--stats" in run:
            facts += keys(json.loads((folder / "stats.json").read_text()))
        elif done.stdout and "--json" in run:
            facts += keys(json.loads(done.stdout))
        elif done.stdout:
            headings = next(csv.reader(done.stdout.splitlines()))
            facts += (f"column {place} is {heading}" for place, heading in enumerate(headings, 1))
        yield from (f"mixgraph {run}: {fact}" for fact in facts)


def main(binary: str, *frozen: str) -> int:
    binary = str(Path(binary).resolve())
    with tempfile.TemporaryDirectory() as folder:
        facts = dict.fromkeys([*flags(binary, ""), *outputs(binary, Path(folder))])
    if not frozen:
        print(*facts, sep="\n")
        return 0
    promised = [(path, fact) for path in frozen for fact in Path(path).read_text(encoding="utf-8").splitlines()]
    broken = [f"{path}: {fact}" for path, fact in promised if fact not in facts]
    print(*broken, f"{len(promised) - len(broken)} of {len(promised)} promised facts of the command line hold.", sep="\n")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
