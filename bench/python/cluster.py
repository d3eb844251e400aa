"""Times a build on one and on two single-threaded Dask workers against the local build, and compares the files."""

import argparse
import collections
import filecmp
import tempfile
import time
from pathlib import Path
from typing import Any

import mixgraph
from distributed import Client, LocalCluster, get_task_stream

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}


def seconds_of(volume: str, output: Path, client: Client | None = None) -> float:
    start = time.perf_counter()
    mixgraph.build(volume, output, client=client, spacing=(1, 1, 1))
    return time.perf_counter() - start


def print_stages(tasks: list[dict[str, Any]], seconds: float) -> None:
    """Stages of one task and the time outside all tasks are serial."""
    stages = collections.defaultdict(list)
    for task in tasks:
        spans = [span["stop"] - span["start"] for span in task["startstops"] if span["action"] == "compute"]
        stages[task["key"].split("-")[0]].append(sum(spans))
    for name, times in stages.items():
        print(f"  {name}: {len(times)} tasks, {sum(times):.3f} s")
    outside = seconds - sum(map(sum, stages.values()))
    serial = outside + sum(times[0] for times in stages.values() if len(times) == 1)
    print(f"  outside all tasks: {outside:.3f} s; serial share: {serial / seconds:.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volume", help="such as the large.zarr that `mixgraph-bench paging --keep` leaves")
    volume = parser.parse_args().volume
    mixgraph.set_quiet()
    with tempfile.TemporaryDirectory() as folder:
        local, shared = Path(folder, "local.mxg"), Path(folder, "shared.mxg")
        before, times = seconds_of(volume, local), {}
        for workers in [2, 1]:
            with (
                LocalCluster(n_workers=workers, threads_per_worker=1, **LOOPBACK) as cluster,
                Client(cluster) as client,
            ):
                with get_task_stream(client) as stream:
                    times[workers] = seconds_of(volume, shared, client)
                if not filecmp.cmp(local, shared, shallow=False):
                    raise SystemExit("the files differ")
            print(f"{workers} worker(s): {times[workers]:.1f} s, and the same bytes")
            if workers == 2:
                after = seconds_of(volume, local)
        print_stages(stream.data, times[1])
    print(f"local, before and after the two workers: {before:.1f} and {after:.1f} s")
    print(f"two workers over the mean of these: {2 * times[2] / (before + after):.2f}; target: at most 1.3")


if __name__ == "__main__":
    main()
