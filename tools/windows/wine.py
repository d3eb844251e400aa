"""The two builds of mixgraph, and a private X server and Wine prefix for the one for Windows."""

import os
import struct
import subprocess
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

Word = str | Path
PATIENCE_SECONDS = 240
SCREEN = (1200, 800)


def wait_until(what: str, holds: Callable[[], object], pause: float = 0.1) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(pause)


@dataclass
class Run:
    process: subprocess.Popen[bytes]
    files: tuple[IO[str], IO[str]]

    def finish(self, code: int = 0) -> tuple[str, str]:
        """Standard output and standard error, once it has exited with `code`."""
        self.process.wait(PATIENCE_SECONDS)
        for file in self.files:
            file.seek(0)
        (output, errors), words = (file.read() for file in self.files), self.process.args
        assert self.process.returncode == code, f"{words!r} exited with {self.process.returncode}:\n{output}{errors}"
        assert "\\\\?\\" not in errors, f"{words!r} shows a path in Windows' inner form:\n{errors}"
        return output, errors


@dataclass
class System:
    """Runs mixgraph in `folder`."""

    command: Sequence[Word]
    environment: dict[str, str]
    folder: Path

    @contextmanager
    def start(self, *words: Word) -> Iterator[Run]:
        """It is killed when the block ends. Files take its output, since Wine's helpers would keep a pipe open for long."""
        with TemporaryFile("w+", encoding="utf-8") as output, TemporaryFile("w+", encoding="utf-8") as errors:
            command = [*self.command, *words]
            process = subprocess.Popen(
                command, cwd=self.folder, env=self.environment, stdin=subprocess.DEVNULL, stdout=output, stderr=errors
            )
            try:
                yield Run(process, (output, errors))
            finally:
                process.kill()
                process.wait()

    def run(self, *words: Word, code: int = 0) -> tuple[str, str]:
        with self.start(*words) as run:
            return run.finish(code)


@dataclass
class Wine:
    prefix: Path
    programs: Path
    environment: dict[str, str]

    def on_linux(self, path: str) -> Path:
        """Where Linux finds a Windows path that has a drive."""
        return self.prefix / "dosdevices" / path[:2].lower() / path[3:].replace("\\", "/")

    def known_folder(self, variable: str) -> Path:
        said = subprocess.check_output(["wine", "cmd", "/c", f"echo %{variable}%"], env=self.environment, text=True)
        return self.on_linux(said.strip())

    @contextmanager
    def holding(self, path: str) -> Iterator[None]:
        """Another program has the file open meanwhile."""
        command: list[Word] = ["wine", self.programs / "hold.exe", path]
        with subprocess.Popen(command, env=self.environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
            assert holder.stdout and holder.stdout.readline().strip() == b"open", f"cannot hold {path}"
            yield

    def xdotool(self, *words: str) -> str:
        done = subprocess.run(["xdotool", *words], env=self.environment, capture_output=True, text=True, check=False)
        return done.stdout.strip()

    def screen(self) -> bytes:
        """Three bytes for each pixel. The X server keeps them in a file of the XWD format."""
        data = (self.prefix / "Xvfb_screen0").read_bytes()
        fields = struct.unpack(">25I", data[:100])
        pixels = data[fields[0] + 12 * fields[19] :]
        rgb = bytearray(len(pixels) // 4 * 3)
        rgb[0::3], rgb[1::3], rgb[2::3] = pixels[2::4], pixels[1::4], pixels[0::4]
        return bytes(rgb)

    def is_still(self) -> bool:
        before = self.screen()
        time.sleep(4)
        return before == self.screen()

    def save_screen(self, path: Path) -> None:
        def chunk(kind: bytes, data: bytes) -> bytes:
            return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

        pixels, row = self.screen(), 3 * SCREEN[0]
        rows = b"".join(b"\0" + pixels[start : start + row] for start in range(0, len(pixels), row))
        head = chunk(b"IHDR", struct.pack(">IIBBBBB", *SCREEN, 8, 2, 0, 0, 0))
        path.write_bytes(b"\x89PNG\r\n\x1a\n" + head + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


@contextmanager
def started(prefix: Path, programs: Path) -> Iterator[Wine]:
    """Makes a new prefix with the drives C: and D:, and stops all that runs in it afterwards."""
    prefix.mkdir(parents=True)
    screen = f"{SCREEN[0]}x{SCREEN[1]}x24"
    command: list[Word] = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", screen, "-fbdir", prefix]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        assert server.stdout
        environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(prefix),
            "LANG": "C.UTF-8",
            "DISPLAY": f":{server.stdout.readline().strip()}",
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            # Wine would offer to download its .NET and its browser.
            "WINEDLLOVERRIDES": "mscoree,mshtml=",
        }
        quiet = subprocess.DEVNULL
        try:
            # Wine's services start here, so that they hold on to no command's output.
            subprocess.run(["wineserver", "--persistent"], env=environment, stdout=quiet, stderr=quiet, check=True)
            subprocess.run(["wineboot", "--init"], env=environment, stdout=quiet, stderr=quiet, check=True)
            (prefix / "drive_d").mkdir()
            (prefix / "dosdevices" / "d:").unlink(missing_ok=True)
            (prefix / "dosdevices" / "d:").symlink_to("../drive_d")
            yield Wine(prefix, programs, environment)
        finally:
            subprocess.run(["wineserver", "--kill"], env=environment, check=False)
            server.terminate()
