"""Hands the tasks of a build to the workers of a Dask client. They read the source and write their parts themselves."""

import collections
import contextlib
import itertools
import os
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._progress import Display, warn
from ._sources import Slabs

try:
    import cloudpickle
    import dask
    import distributed
except ImportError as error:
    raise ImportError("a build with client= needs Dask: pip install 'mixgraph[dask]'") from error

# Tasks go to the scheduler in batches of this many, so that a build of a million parts does not swamp it.
_BATCH = 4096
_MOST_WARNINGS = 5


class _Job:
    """What every task needs. Its `repr` says nothing, since Dask logs that of a failed task and an address may hold a token."""

    def __init__(self, ticket: tuple[Path, int], source: str | Slabs | None, reading: list[str]) -> None:
        self.ticket, self.source, self.reading = ticket, source, reading


def build_part(number: int, job: _Job, block: Any = None) -> list[str]:
    if block is None:
        return _native.run_task(job.ticket, 0, number, job.source, job.reading)
    return _native.run_task(job.ticket, 0, number, Slabs(block), None)


def join_parts(number: int, job: _Job, stage: int) -> list[str]:
    return _native.run_task(job.ticket, stage, number, None, None)


class _Probe(cloudpickle.Pickler):
    """Fails on an array whose voxels would travel with it."""

    held_bytes = 0

    def reducer_override(self, value: Any) -> Any:
        self.held_bytes += value.nbytes if isinstance(value, np.ndarray) else 0
        is_block = isinstance(value, np.ndarray) and value.ndim > 1 and value.size > 4096
        if is_block or self.held_bytes > 1 << 24 or type(value).__name__ in ("MemoryStore", "KVStore"):
            raise TypeError("its voxels are in memory")
        return super().reducer_override(value)


def _can_travel(source: str | Slabs) -> bool:
    if isinstance(source, str):
        return True
    try:
        with open(os.devnull, "wb") as nowhere:
            _Probe(nowhere).dump(source.array)
    except Exception:  # noqa: BLE001 - Each kind of array refuses in its own way.
        return False
    return not isinstance(source.array, np.ndarray)


def _part_submitter(
    client: Any, plan: _native.SharedBuild, source: str | Slabs, reading: list[str]
) -> Callable[[range], list[Any]]:
    is_plain = not any(word.startswith(("--roi", "--axes")) for word in reading)
    if isinstance(source, Slabs) and dask.is_dask_collection(source.array) and len(source.shape) == 3 and is_plain:
        # The workers compute each part as they would any other block.
        array = source.array if hasattr(source.array, "rechunk") else source.array.data
        job, blocks = _Job(plan.ticket, None, []), array.rechunk(plan.part_edge, method="tasks").to_delayed().ravel()
        task = dask.delayed(build_part, pure=False)
        return lambda numbers: client.compute([task(number, job, blocks[number]) for number in numbers])
    job = _Job(plan.ticket, source, reading)
    return lambda numbers: client.map(build_part, numbers, job=job, pure=False)


def _results(client: Any, submit: Callable[[range], list[Any]], count: int) -> Generator[list[str], None, None]:
    """Those of one stage as they come. What is unfinished when this is closed is cancelled."""
    batches = (range(first, min(first + _BATCH, count)) for first in range(0, count, _BATCH))
    pending: set[Any] = set()
    finishing = distributed.as_completed(loop=client.loop)
    try:
        for _ in range(count):
            for numbers in itertools.islice(batches, int(len(pending) < _BATCH)):
                futures = submit(numbers)
                pending.update(futures)
                finishing.update(futures)
            future = next(finishing)
            pending.remove(future)
            yield future.result()
            future.release()
    finally:
        if pending and client.status == "running":
            client.cancel(list(pending))


def _run_stages(client: Any, plan: _native.SharedBuild, submit_parts: Callable[[range], list[Any]]) -> None:
    display, job = Display(), _Job(plan.ticket, None, [])
    warnings: collections.Counter[str] = collections.Counter()
    try:
        for stage, count in enumerate(plan.stages):

            def submit_joins(numbers: range, stage: int = stage) -> list[Any]:
                return client.map(join_parts, numbers, key=f"join_{stage}", job=job, stage=stage, pure=False)

            name = f"joining, stage {stage} of {len(plan.stages) - 1}" if stage else "building the parts"
            results = _results(client, submit_joins if stage else submit_parts, count)
            with contextlib.closing(results):
                for done, said in enumerate(results, 1):
                    warnings.update(said)
                    display.show(name, done / count)
    finally:
        display.close()
    for warning, parts in warnings.most_common(_MOST_WARNINGS):
        warn(f"{warning} (in {parts} of {plan.stages[0]} parts)")


def build(volume: _native.Volume, source: str | Slabs, reading: list[str], output: str, client: Any) -> None:
    if not isinstance(client, distributed.Client) or client.asynchronous:
        raise TypeError(f"client= takes a synchronous dask.distributed.Client, and not this {type(client).__name__}")
    if not _can_travel(source):
        warn(
            "the array lives in this process, which therefore builds the file without the workers; they could read a Zarr store"
        )
        # Or else Dask would send each slab of its own array to a worker and back.
        with dask.config.set(scheduler="threads"):
            return volume.build(output)
    plan = volume.share_build(output)
    if plan is None:
        return volume.build(output)
    has_succeeded = False
    try:
        _run_stages(client, plan, _part_submitter(client, plan, source, reading))
        has_succeeded = True
    finally:
        plan.end(has_succeeded)
