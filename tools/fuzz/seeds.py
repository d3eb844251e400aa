"""Turns samples into the inputs that `src/bundle.rs` reads, in a folder per parser.

    seeds.py SAMPLES CORPUS
"""

import struct
import sys
from pathlib import Path

import cases
import numcodecs


def write(path: Path, command: list[str], files: list[tuple[str, bytes]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    parts = (f"{len(content)} {name}\n".encode() + content for name, content in files)
    path.write_bytes(f"{' '.join(command)}\n".encode() + b"".join(parts))


def sections(graph: bytes) -> list[tuple[str, bytes]]:
    """The tags and unpacked content of a .mxg file."""
    found, at = [], 12
    while at < len(graph):
        tag, length, stored = struct.unpack_from("<4sII", graph, at)
        content = numcodecs.Zstd().decode(graph[at + 12 :][:stored], bytearray(length)) if length else b""
        found.append((tag.decode(), bytes(content)))
        at += 16 + stored
    return found


def blocks(graph: bytes) -> list[tuple[str, bytes]]:
    """The blocks of a paged .mxg file, named as `seal_pages` expects."""
    edge, _, measures = struct.unpack_from("<IQQ", graph, 12)
    found = []
    for name, index in [(str(edge), 36)] + ([("measures", measures)] if measures else []):
        (end,) = struct.unpack_from("<Q", graph, index)
        for offset, length, _ in struct.iter_unpack("<QII", graph[index:end]):
            found.append((name, graph[offset:][:length]))
    return found


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    samples, corpus = map(Path, sys.argv[1:])
    for case in cases.find(samples):
        name, parser = case.path.name, case.path.parent
        files = [(file.relative_to(parser).as_posix(), file.read_bytes()) for file in case.files()]
        # The fuzzer reads each volume as an image too, and each table as groups.
        kind = {"image": "volume", "groups": "table"}.get(case.kind, case.kind)
        write(corpus / parser.name / name, [kind, name, *case.args], files)
        if case.kind == "graph" and case.path.read_bytes()[8] == 2:
            write(corpus / "pages" / name, ["pages", name], blocks(case.path.read_bytes()))
        elif case.kind == "graph":
            write(corpus / "sections" / name, ["sections", name], sections(case.path.read_bytes()))


if __name__ == "__main__":
    main()
