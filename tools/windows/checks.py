"""Runs mixgraph for Windows under Wine, and compares its results with Linux's. `tools/check-windows` calls this."""

import csv
import functools
import http.server
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import wine
from wine import System, Wine, wait_until

HOME = "C:\\Données de Zoë"
OTHER_DRIVE = "D:\\Größe 試料"
# Neither is the other with its channels shifted, so that a search through the screen's bytes tells them apart.
GREEN, RED = bytes([0, 200, 0]), bytes([200, 0, 30])
COLORS = "id,r,g,b,name\n1,0,200,0,grün\n2,200,0,30,rouge foncé\n"


@dataclass
class Rig:
    wine: Wine
    windows: System
    linux: System
    work: Path

    def write(self, name: str, content: bytes) -> None:
        """Gives both systems this file."""
        for system in (self.windows, self.linux):
            (system.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (system.folder / name).write_bytes(content)

    def same_file(self, name: str, *words: str) -> None:
        """Both write the same bytes to the output `name`."""
        for system in (self.windows, self.linux):
            system.run(*words, "-o", name)
        assert (self.windows.folder / name).read_bytes() == (self.linux.folder / name).read_bytes(), f"{name} differs"

    def same_table(self, *words: str) -> None:
        """The systems' mathematical functions may round the last digits differently."""
        ours, theirs = (list(csv.reader(system.run(*words)[0].splitlines())) for system in (self.windows, self.linux))
        assert len(ours) == len(theirs) > 1, f"{words} gives {len(ours)} rows, and on Linux {len(theirs)}"
        for row, other in zip(ours, theirs):
            for cell, expected in zip(row, other, strict=True):
                is_close = cell == expected or math.isclose(float(cell), float(expected), rel_tol=1e-9, abs_tol=1e-9)
                assert is_close, f"{words} gives {row}, and on Linux {other}"

    def assert_tidy(self) -> None:
        left = [path.name for pattern in (".mixgraph-*", "*.parts") for path in self.windows.folder.glob(pattern)]
        assert not left, f"{left} were left behind"


def npy(shape: tuple[int, int, int], voxels: bytes) -> bytes:
    header = f"{{'descr': '|u1', 'fortran_order': False, 'shape': {shape}, }}"
    return b"\x93NUMPY\x01\x00\x76\x00" + f"{header:117}\n".encode() + voxels


def halves(first: int = 1) -> bytes:
    """64³ voxels in two segments, side by side along x."""
    return (bytes([first]) * 32 + bytes([2]) * 32) * 64 * 64


def commands(rig: Rig) -> None:
    """Builds, counts, measures, exports and draws a demo volume."""
    rig.same_file("célula 1.mxg", "build", "demo:fibres")
    rig.same_file("whole.mxg", "build", "célula 1.mxg", "--form", "whole")
    rig.same_file("voxels é.nrrd", "export", "célula 1.mxg")
    rig.same_table("query", "célula 1.mxg", "--box", "100:220,90:200,60:130")
    rig.same_table("segments", "célula 1.mxg")
    draw = ["render", "célula 1.mxg", "--size", "400x300"]
    rig.same_file("default.png", *draw)
    rig.same_file("paged.png", *draw, "--device-memory", "16M")
    rig.same_file("figure.png", *draw, "--filter", "smooth", "--color-by", "volume", "--legend", "--scale-bar")
    rig.assert_tidy()


def device(rig: Rig) -> None:
    assert "pictures are right" in rig.windows.run("devices", "--check")[0]


def resume(rig: Rig) -> None:
    """A build that is killed goes on from its parts, and no second one works in its folder meanwhile."""
    layers = [bytes((x // 7 + y // 5 * 6 + step) % 251 for y in range(30) for x in range(40)) for step in range(97)]
    rig.write("long.npy", npy((200_000, 30, 40), b"".join(layers[z // 9 % 97] for z in range(200_000))))
    words = ["build", "long.npy", "-o", "long é.mxg"]
    with rig.windows.start(*words) as build:
        wait_until("a part is finished", (rig.windows.folder / "long é.mxg.parts" / "part-1").exists, pause=0.002)
        build.process.send_signal(signal.SIGSTOP)
        assert "another build is at work" in rig.windows.run(*words, code=1)[1]
    assert "resuming an earlier build" in rig.windows.run(*words)[1]
    rig.linux.run(*words)
    assert (rig.windows.folder / words[-1]).read_bytes() == (rig.linux.folder / words[-1]).read_bytes()
    rig.assert_tidy()


def paths(rig: Rig) -> None:
    """Every way to write a path leads to the same store, and none lets an output replace its input."""
    array = {"zarr_format": 2, "shape": [64] * 3, "chunks": [64] * 3, "dtype": "|u1", "order": "C", "fill_value": 0}
    array |= {"compressor": None, "filters": None, "dimension_separator": "/"}
    deep = "/".join(["a folder with a long name"] * 11)
    for store in ("coupe é.zarr", f"{deep}/deep.zarr"):
        rig.write(f"{store}/.zarray", json.dumps(array).encode())
        rig.write(f"{store}/0/0/0", halves())
    shutil.copytree(rig.windows.folder / "coupe é.zarr", rig.wine.on_linux(f"{OTHER_DRIVE}\\b.zarr"))
    expected = rig.linux.run("query", "coupe é.zarr")[0]
    for path in (
        f"{HOME}\\coupe é.zarr",
        f"{HOME}\\coupe é.zarr\\",
        f"{HOME}\\coupe é.zarr\\.zarray",
        f"{HOME}/coupe é.zarr".replace("\\", "/"),
        f"{HOME}\\COUPE É.ZARR".replace("C:", "c:"),
        f"..{HOME[2:]}\\.\\coupe é.zarr",
        "C:coupe é.zarr",
        f"{OTHER_DRIVE}\\b.zarr",
        f"{HOME}\\{deep}\\deep.zarr",
    ):
        assert rig.windows.run("query", path)[0] == expected, path

    # Windows' usual limit is 260 letters.
    for output in (f"{OTHER_DRIVE}\\sortie é.mxg", f"{deep}/out.mxg"):
        for _ in range(2):
            rig.windows.run("build", "coupe é.zarr", "-o", output)
        assert rig.windows.run("query", output)[0] == expected, output

    rig.write("labels.npy", npy((64, 64, 64), halves()))
    for output in (f"{HOME}\\labels.npy", "LABELS.npy"):
        assert "would overwrite the input" in rig.windows.run("export", "labels.npy", "-o", output, code=1)[1], output
    assert "there is no folder" in rig.windows.run("build", "labels.npy", "-o", "Q:\\out.mxg", code=1)[1]
    for output in ("NUL", "what?.mxg", "stream:name.mxg"):
        assert "cannot write" in rig.windows.run("build", "labels.npy", "-o", output, code=1)[1], output

    # A scene and a table as Notepad writes them.
    rig.write("tables é/noms.csv", COLORS.replace("\n", "\r\n").encode("utf-8-sig"))
    rig.write("scène.toml", 'version = 3\r\n[[table]]\r\nfile = "tables é/noms.csv"\r\n'.encode("utf-8-sig"))
    rig.same_table("segments", "labels.npy", "--scene", "scène.toml")
    rig.assert_tidy()


@contextmanager
def viewer(rig: Rig, *words: str) -> Iterator[None]:
    """A window that has the keyboard. It must end without an error when it is asked to."""
    with rig.windows.start("view", *words, "--shading", "none") as run:

        def find() -> str:
            assert run.process.poll() is None, run.finish()
            return rig.wine.xdotool("search", "--onlyvisible", "--name", " - mixgraph$")

        try:
            wait_until("the window has the volume", find)
            rig.wine.xdotool("windowfocus", "--sync", find())
            yield
        finally:
            rig.wine.save_screen(rig.work / "viewer.png")
        rig.wine.xdotool("key", "ctrl+q")
        run.finish()


def shows(rig: Rig, color: bytes) -> bool:
    return rig.wine.screen().count(color * 8) > 500


def open_outputs(rig: Rig) -> None:
    """An output that the viewer has open is replaced. One that another program keeps to itself stays whole."""
    rig.write("first.npy", npy((64, 64, 64), halves()))
    rig.write("second.npy", npy((64, 64, 64), halves(first=7)))
    rig.write("colors.csv", COLORS.encode())
    rig.same_file("open.mxg", "build", "first.npy")
    before = (rig.windows.folder / "open.mxg").read_bytes()
    with rig.wine.holding(f"{HOME}\\open.mxg"):
        errors = rig.windows.run("build", "second.npy", "-o", "open.mxg", code=1)[1]
    assert "another program has it open" in errors, errors
    assert (rig.windows.folder / "open.mxg").read_bytes() == before

    # With so little memory the viewer draws from pages, and so keeps the file open.
    with viewer(rig, "open.mxg", "--colors", "colors.csv", "--host-memory", "256K"):
        wait_until("the volume shows", lambda: shows(rig, GREEN))
        rig.same_file("open.mxg", "build", "second.npy")
    wait_until("the replaced file is gone", lambda: not list(rig.windows.folder.glob(".mixgraph-*")))
    rig.assert_tidy()


def cache(rig: Rig) -> None:
    """A large volume is built once in the user's cache folder, and again when it changes."""
    rig.write("große Probe.npy", npy((64, 64, 64), halves()))
    words = ["query", "große Probe.npy", "--host-memory", "256K"]
    folder = rig.wine.known_folder("LOCALAPPDATA") / "mixgraph"
    for first, remark in ((None, "will be used next time"), (None, "built from this volume earlier"), (9, "next time")):
        if first:
            rig.write("große Probe.npy", npy((64, 64, 64), halves(first)))
        output, errors = rig.windows.run(*words)
        assert remark in errors and output == rig.linux.run(*words)[0], errors
        assert sorted(path.suffix for path in folder.glob("volumes/große*")) == [".lock", ".mxg", ".txt"]
    rig.windows.run("render", "große Probe.npy", "--size", "64x48", "-o", "cached.png")
    assert list(folder.glob("pipelines-*.bin")), "compiled shaders were not kept"


def remote(rig: Rig) -> None:
    """A store on a web server is read, and its temporary graph leaves nothing in the cache."""
    array = {"zarr_format": 2, "shape": [64] * 3, "chunks": [64] * 3, "dtype": "|u1", "order": "C", "fill_value": 0}
    rig.write("web.zarr/.zarray", json.dumps(array | {"compressor": None, "filters": None}).encode())
    rig.write("web.zarr/0.0.0", halves())

    class Files(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_: object) -> None:
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Files, directory=rig.linux.folder)) as web:
        threading.Thread(target=web.serve_forever, daemon=True).start()
        rig.same_table("query", f"http://127.0.0.1:{web.server_port}/web.zarr", "--host-memory", "256K")
        web.shutdown()
    left = list((rig.wine.known_folder("LOCALAPPDATA") / "mixgraph").glob("volumes/unnamed-*"))
    assert not left, f"{left} were left behind"


def window(rig: Rig) -> None:
    """The viewer draws, takes keys and clicks, and saves a scene whose table is on another drive."""
    rig.write("deux é.npy", npy((64, 64, 64), halves()))
    rig.write("colors.csv", COLORS.encode())
    table = f"{OTHER_DRIVE}\\colors.csv"
    rig.wine.on_linux(table).write_text(COLORS, encoding="utf-8")
    with viewer(rig, "deux é.npy", "--colors", table):
        wait_until("the volume shows", lambda: shows(rig, GREEN))
        rig.wine.xdotool("key", "z")
        wait_until("the view has turned", lambda: shows(rig, GREEN) and shows(rig, RED) and rig.wine.is_still())
        y, x = divmod(rig.wine.screen().rindex(RED * 60) // 3, wine.SCREEN[0])
        rig.wine.xdotool("mousemove", str(x), str(y - 100), "sleep", "0.5", "click", "1", "sleep", "2", "key", "h")
        wait_until("the red segment is hidden", lambda: shows(rig, GREEN) and not shows(rig, RED))
        rig.wine.xdotool("key", "ctrl+s", "sleep", "3", "type", "--delay", "60", f"{HOME[:3]}saved scene")
        wait_until("the name is typed", rig.wine.is_still)
        rig.wine.save_screen(rig.work / "dialog.png")
        rig.wine.xdotool("key", "Return")
        scene = rig.wine.on_linux(f"{HOME[:3]}saved scene.toml")
        wait_until("the scene is saved", scene.exists)
    text = scene.read_text(encoding="utf-8")
    assert f'"{table}"'.replace("\\", "/") in text, text
    rows = rig.windows.run("segments", "deux é.npy", "--scene", f"{HOME[:3]}saved scene.toml", "--visible")[0]
    assert "grün" in rows and "rouge" not in rows, rows
    recent = (rig.wine.known_folder("APPDATA") / "mixgraph" / "recent.txt").read_text(encoding="utf-8")
    assert f"{HOME}\\deux é.npy" in recent and "\\\\?\\" not in recent, recent


def crates(rig: Rig) -> None:
    """The tests of the code that handles files: those of two crates, and the viewer's of paths.

    The tests of damaged files are left out, since Wine takes minutes over their thousands of writes.
    """
    filters = {"engine/volume": "", "engine/formats": "", "tools/viewer": "paths"}
    environment = rig.wine.environment | {"WINEPATH": f"Z:{rig.wine.programs}"}
    messages = map(json.loads, (rig.work.parent / "tests.json").read_text().splitlines())
    tests = [(Path(it["manifest_path"]).parent, it["executable"]) for it in messages if it.get("executable")]
    for crate, wanted in filters.items():
        programs = [(folder, program) for folder, program in tests if folder.match(crate)]
        assert programs, f"no tests of {crate} were built"
        for folder, program in programs:
            output = System(["wine", program], environment, folder).run("--quiet", "--skip=damage::", wanted)[0]
            assert "running 0 tests" not in output, output


CHECKS: list[Callable[[Rig], None]] = [commands, device, resume, paths, open_outputs, cache, remote, window, crates]


def main(linux_program: str, programs: str, work: str, *names: str) -> int:
    if unknown := set(names) - {check.__name__ for check in CHECKS}:
        print(f"there is no check {', '.join(unknown)}; there are", *(check.__name__ for check in CHECKS), file=sys.stderr)
        return 2
    run, failures = Path(work) / "run", 0
    shutil.rmtree(run, ignore_errors=True)
    with wine.started(run / "wine", Path(programs)) as started:
        windows = System(["wine", Path(programs) / "mixgraph.exe"], started.environment, started.on_linux(HOME))
        linux = System([linux_program], os.environ | {"XDG_CACHE_HOME": str(run / "cache")}, run / "linux")
        for folder in (windows.folder, linux.folder, started.on_linux(OTHER_DRIVE)):
            folder.mkdir()
        for check in CHECKS:
            if names and check.__name__ not in names:
                continue
            try:
                check(Rig(started, windows, linux, run))
                print(f"ok      {check.__name__}", flush=True)
            except (AssertionError, subprocess.TimeoutExpired):
                failures += 1
                print(f"FAILED  {check.__name__}\n{traceback.format_exc()}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
