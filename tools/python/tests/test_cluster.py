"""Builds on worker processes, whose file must be that of a local build."""

import os
import signal
import threading
from pathlib import Path

import dask.array
import mixgraph
import numpy as np
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin
from mixgraph import _cluster
from stores import write_zarr
from web import Server

pytestmark = pytest.mark.filterwarnings("ignore:.*(voxel size|spacing|cannot say whether|contains a plugin)")


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster, Client(cluster) as connected:
        yield connected


@pytest.fixture
def expected(tmp_path, long_labels):
    write_zarr(tmp_path / "a", long_labels, chunks=(12, 20, 256))
    mixgraph.build("a", "local.mxg")
    return Path("local.mxg").read_bytes()


def built():
    assert not Path("out.mxg.parts").exists()
    return Path("out.mxg").read_bytes()


class Results(SchedulerPlugin):
    """Notes the size of what each task returns."""

    def __init__(self):
        self.sizes = {}

    def transition(self, key, start, finish, *args, **details):
        if finish == "memory":
            self.sizes[str(key)] = details["nbytes"]


@pytest.mark.parametrize("kind", ["path", "zarr", "dask"])
def test_the_workers_build_the_bytes_of_a_local_build(client, tmp_path, long_labels, kind):
    array = write_zarr(tmp_path / "a", long_labels, chunks=(12, 20, 300))
    source = {"path": "a", "zarr": array, "dask": dask.array.from_zarr(array) + np.uint32(0)}[kind]
    client.register_plugin(Results(), name="results")
    for options in [{}, {"roi": np.s_[2:, :, 100:], "spacing": (30, 4, 5), "unit": "nm"}]:
        mixgraph.build(source, "local.mxg", **options)
        assert mixgraph.build(source, "out.mxg", client=client, **options).shape[1] == 20
        assert built() == Path("local.mxg").read_bytes()
    sizes = client.cluster.scheduler.plugins["results"].sizes
    parts = [size for key, size in sizes.items() if key.startswith("build_part")]
    assert len(parts) == 10 and max(parts) < 1000


def test_a_volume_with_measures_is_the_same_too(client, tmp_path):
    # Just over 2^28 voxels, in two leaves of the join.
    z, y, x = np.indices((260, 520, 2000), np.uint16, sparse=True)
    labels = ((x // 70).astype("u1") + (y // 90 * 3).astype("u1")) + (z // 100 * 11).astype("u1")
    write_zarr(tmp_path / "a", labels, chunks=(130, 256, 256))
    mixgraph.build("a", "local.mxg")
    measures = mixgraph.build("a", "out.mxg", client=client).segments()
    assert built() == Path("local.mxg").read_bytes() and measures["voxels"].sum() == labels.size


def test_a_killed_worker_changes_no_byte(client, tmp_path, expected):
    workers, once = client.run(os.getpid), threading.Lock()

    def kill_the_workers(exchange):
        if exchange.path == "/a/c/0/0/5" and once.acquire(blocking=False):
            for pid in workers.values():
                os.kill(pid, signal.SIGKILL)

    with Server(tmp_path) as server:
        server.change = kill_the_workers
        mixgraph.build(f"{server.url}/a", "out.mxg", client=client)
    client.wait_for_workers(2)
    assert built() == expected and not set(workers.values()) & set(client.run(os.getpid).values())


def test_tasks_that_run_twice_at_once_or_in_turn_change_no_byte(client, expected, monkeypatch):
    plain = client.map

    def twice(function, numbers, **settings):
        first, second = [plain(function, numbers, **settings, workers=[worker]) for worker in client.nthreads()]
        client.gather(first + second)
        return plain(function, numbers, **settings)

    monkeypatch.setattr(client, "map", twice)
    mixgraph.build("a", "out.mxg", client=client)
    assert built() == expected


@pytest.mark.parametrize("stop_in", [0, 2])
def test_a_job_that_is_started_again_keeps_its_parts(client, tmp_path, expected, monkeypatch, stop_in):
    plain, stages = _cluster._results, iter(range(99))

    def interrupted(*arguments):
        is_last = next(stages) == stop_in
        for result in plain(*arguments):
            yield result
            if is_last:
                raise KeyboardInterrupt

    with Server(tmp_path) as server:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(_cluster, "_results", interrupted)
            mixgraph.build(f"{server.url}/a", "out.mxg", client=client)
        finished = [int(path.name[5:]) for path in Path("out.mxg.parts").glob("part-*")]
        server.requests = []
        mixgraph.build(f"{server.url}/a", "out.mxg", client=client)
        read = {int(exchange.path[9:]) // 2 for exchange in server.requests if exchange.path.startswith("/a/c/0/0/")}
    assert built() == expected and finished and not read & set(finished)


def test_a_workers_error_names_its_cause_and_a_local_build_can_go_on(client, tmp_path, expected):
    chunk = tmp_path / "a/c/0/0/8"
    sound = chunk.read_bytes()
    chunk.write_bytes(sound[:20])
    with pytest.raises(ValueError, match="chunk c/0/0/8"):
        mixgraph.build("a", "out.mxg", client=client)
    chunk.write_bytes(sound)
    mixgraph.build("a", "out.mxg")
    assert Path("out.mxg").read_bytes() == expected


@pytest.mark.parametrize("wrap", [np.asarray, dask.array.from_array])
def test_voxels_in_memory_do_not_go_to_the_scheduler(client, long_labels, wrap):
    mixgraph.build(long_labels, "local.mxg")
    client.register_plugin(Results(), name="results")
    with pytest.warns(mixgraph.MixgraphWarning, match="without the workers"):
        mixgraph.build(wrap(long_labels), "out.mxg", client=client)
    assert built() == Path("local.mxg").read_bytes() and not client.cluster.scheduler.plugins["results"].sizes
