"""Counts the requests and bytes that a query and a picture of a `.mxg` file take, from a slow web server on loopback."""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import mixgraph
import numpy as np

sys.path.append(str(Path(__file__).parents[2] / "tools/python/tests"))
from web import Server

WORK: dict[str, Callable[[mixgraph.Volume], object]] = {
    "A 50³ query": lambda volume: volume.query(np.s_[100:150, 200:250, 300:350]),
    "A 50³ query across eight pages": lambda volume: volume.query(np.s_[231:281, 231:281, 231:281]),
    "An 800×600 overview": lambda volume: volume.render((800, 600)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a .mxg file of at least 350 voxels along each axis")
    parser.add_argument("--delay", type=float, default=0.05, help="the seconds before each answer")
    arguments = parser.parse_args()
    mixgraph.set_quiet()
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        Path(folder, "volume.mxg").symlink_to(arguments.file.resolve())
        server.change = lambda _: time.sleep(arguments.delay)
        for name, work in WORK.items():
            server.requests, start = [], time.perf_counter()
            work(mixgraph.open(f"{server.url}/volume.mxg"))
            seconds, sent = time.perf_counter() - start, server.sent_bytes()
            share = sent / arguments.file.stat().st_size
            print(
                f"{name}: {len(server.requests)} requests, {sent / 1e3:.0f} kB, {share:.2%} of the file, {seconds:.2f} s"
            )


if __name__ == "__main__":
    main()
