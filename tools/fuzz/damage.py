"""Damages files and runs mixgraph on each, with 4 GiB of address space and 10 seconds. `damage` calls this."""

import argparse
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import cases

ADDRESS_SPACE = 4 << 30
SECONDS = 10
LARGEST_CASE = 1 << 20
NUMBERS = [b"0", b"-1", b"4000", b"70000", b"16000000", b"4294967296", b"18446744073709551615", b"1e308", b"nan"]


@dataclass
class Outcome:
    # read, refused, or what went wrong.
    verdict: str
    message: str = ""
    seconds: float = 0
    resident_kib: int = 0


def damaged(whole: bytes, rng: random.Random) -> bytes:
    data = bytearray(whole)
    near_an_end = rng.randrange(min(len(data), 400))
    at = rng.choice([near_an_end, len(data) - 1 - near_an_end, rng.randrange(len(data))])
    numbers = list(re.finditer(rb"(?<=[ \[(=\",:])\d+", whole[:4096]))
    lists = list(re.finditer(rb"\d+([, ]+)\d+[, ]+\d+", whole[:4096]))
    match rng.randrange(8):
        case 0:
            del data[at:]
        case 1:
            del data[at : at + rng.randint(1, 8)]
        case 2:
            data[at : at + 512] = bytes(len(data[at : at + 512]))
        case 3:
            width = len(data[at : at + rng.choice([1, 2, 4, 8])])
            data[at : at + width] = rng.choice([b"\xff", b"\x7f", b"\x10"]) * width
        case 4 if numbers:
            data[slice(*rng.choice(numbers).span())] = rng.choice(NUMBERS)
        case 5 if lists:
            sizes = rng.choice(lists)
            data[slice(*sizes.span())] = sizes[1].join([rng.choice([b"500", b"800", b"2000", b"4000"])] * 3)
        case 6:
            for _ in range(8):
                data[rng.randrange(len(data))] = rng.randrange(256)
        case _:
            data[at] ^= 1 << rng.randrange(8)
    return bytes(data)


def arguments(case: cases.Case, scratch: Path) -> list[str]:
    path, volume = str(case.path), str(scratch / "volume.nrrd")
    return {
        "volume": ["build", path, *case.args, "-o", str(scratch / "out.mxg")],
        "graph": ["segments", path],
        "table": ["segments", volume, "--table", path],
        "groups": ["segments", volume, "--merge", path],
        # With --image-fit every voxel that a damaged header claims would be measured, however many that are.
        "image": ["segments", volume, "--image", path, "--image-spacing", "1,1,1"],
        "boxes": ["query", volume, "--boxes", path],
        "scene": ["render", volume, "--scene", path, "--size", "8x8", "-o", str(scratch / "out.png")],
    }[case.kind]


def run(command: list[str]) -> Outcome:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.alarm(SECONDS)

    with tempfile.TemporaryFile() as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, preexec_fn=cap)  # noqa: PLW1509 (no threads here)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = code = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        message = errors.read().decode(errors="replace").strip()
    if code == -signal.SIGALRM:
        verdict = f"took more than {SECONDS} s"
    elif "panicked" in message:
        verdict = "panicked"
    elif code == 1 and "error: " in message:
        verdict = "refused"
    else:
        verdict = f"exited with {code}" if code else "read"
    return Outcome(verdict, message, time.monotonic() - start, usage.ru_maxrss)


def try_case(case: cases.Case, command: list[str], rounds: int, rng: random.Random, keep: Path) -> list[Outcome]:
    files, outcomes = [file for file in case.files() if file.stat().st_size], []
    for number in range(rounds):
        file = files[0] if number % 2 == 0 else rng.choice(files)
        whole = file.read_bytes()
        replace(file, damaged(whole, rng))
        outcomes.append(outcome := run(command))
        if outcome.verdict not in ("read", "refused"):
            kept = Path(tempfile.mkdtemp(prefix=f"{case.path.name}-", dir=keep))
            for part in case.files():
                target = kept / part.relative_to(case.path.parent)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(part, target)
            print(f"{kept / case.path.name} {' '.join(case.args)}: {outcome.verdict}: {outcome.message[-300:]}", flush=True)
        replace(file, whole)
    return outcomes


def replace(file: Path, content: bytes) -> None:
    # Overwriting in place would make some file systems wait for the disk.
    file.unlink()
    file.write_bytes(content)


def copy_small(source: str, target: str) -> None:
    if Path(source).stat().st_size <= LARGEST_CASE:
        shutil.copyfile(source, target)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/fuzz/damage", description=__doc__)
    parser.add_argument("mixgraph", help=argparse.SUPPRESS)
    parser.add_argument("keep", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER", help="further volumes; copies are damaged")
    parser.add_argument("--rounds", type=int, default=50, help="damaged copies of each file (default 50)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", metavar="TEXT", help="only the files whose path holds this")
    options = parser.parse_args()
    # Each thread reserves address space, so with many cores the cap would be gone before any file is read.
    os.environ.update(RAYON_NUM_THREADS="2", LP_NUM_THREADS="2")
    options.keep.mkdir(exist_ok=True)
    outcomes, tried = [], 0
    for number, folder in enumerate(options.folders):
        with tempfile.TemporaryDirectory() as temporary:
            scratch = Path(temporary)
            header = b"NRRD0004\ntype: uint8\ndimension: 3\nsizes: 4 4 4\nencoding: raw\n\n"
            (scratch / "volume.nrrd").write_bytes(header + bytes(range(16)) * 4)
            shutil.copytree(folder, scratch / "copy", copy_function=copy_small)
            for case in cases.find(scratch / "copy"):
                name = case.path.relative_to(scratch / "copy").as_posix()
                if options.only not in name:
                    continue
                command = [options.mixgraph, *arguments(case, scratch)]
                if not case.path.exists() or sum(file.stat().st_size for file in case.files()) > LARGEST_CASE:
                    print(f"{name} is left out: it is over 1 MiB")
                elif (intact := run(command)).verdict == "read":
                    rng = random.Random(f"{options.seed} {name}")
                    outcomes += try_case(case, command, options.rounds, rng, options.keep)
                    tried += 1
                elif intact.verdict == "refused" and number > 0:
                    print(f"{name} is left out: it is refused as it is")
                else:
                    # The first folder holds the generated samples, all of which must be read.
                    print(f"{name} fails undamaged: {intact.verdict}: {intact.message[-300:]}")
                    outcomes.append(Outcome("failed undamaged"))
    if not outcomes:
        sys.exit("error: there was nothing to damage")
    counts = Counter(outcome.verdict for outcome in outcomes)
    print(f"{len(outcomes)} runs on {tried} files: " + ", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    slowest, largest = max(each.seconds for each in outcomes), max(each.resident_kib for each in outcomes)
    print(f"The slowest took {slowest:.1f} s, and the largest {largest >> 10} MiB.")
    return int(bool(counts.keys() - {"read", "refused"}))


if __name__ == "__main__":
    sys.exit(main())
