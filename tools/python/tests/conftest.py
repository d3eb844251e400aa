"""Volumes, a web server with faults, and an environment in which nothing leads off this machine."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from web import Server

# Ids that floats would merge, the type's largest, and 0.
IDS = np.array([0, 7, 2**53 + 1, 2**53 + 2, 2**64 - 1], np.uint64)


@pytest.fixture(autouse=True)
def environment(monkeypatch, tmp_path, tmp_path_factory):
    for name in list(os.environ):
        if name.startswith(("AWS_", "GOOGLE_", "GCE_", "CLOUDSDK_", "XDG_CONFIG")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    for name in ["MIXGRAPH_ALLOWED_HOSTS", "MIXGRAPH_INSTANCE_CREDENTIALS", "MIXGRAPH_TIMEOUT"]:
        monkeypatch.delenv(name, raising=False)
    # Even a wrong default must end at a server of the tests' own.
    with Server(tmp_path_factory.mktemp("nothing")) as stray:
        for name in ["AWS_ENDPOINT_URL", "AWS_EC2_METADATA_SERVICE_ENDPOINT", "STORAGE_EMULATOR_HOST"]:
            monkeypatch.setenv(name, stray.url)
        monkeypatch.setenv("GCE_METADATA_HOST", stray.host)
        monkeypatch.setenv("HOME", str(tmp_path))
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))
        monkeypatch.setenv("MIXGRAPH_VALIDATION", "1")
        monkeypatch.chdir(tmp_path)
        yield
        assert not stray.requests


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as running:
        yield running


@pytest.fixture
def labels():
    z, y, x = np.indices((40, 50, 70))
    return IDS[(x // 9 + y // 7 * 2 + z * z // 200) % 5]


@pytest.fixture
def long_labels():
    """Five parts, which are joined in three tiers. Some segments run through all of them."""
    z, y, x = np.indices((12, 20, 2300), np.uint32, sparse=True)
    return np.where((y + z + x // 50) % 9 < 2, y // 5, 10 + (x + 3 * y + z) // 37).astype(np.uint32)


@pytest.fixture
def real_data():
    shared = Path(__file__).parents[4] / "shared"
    folder = Path(os.environ.get("MIXGRAPH_TEST_DATA", shared / "data")) / "real"
    if not folder.is_dir():
        assert not (os.environ.get("CI") == "true" and shared.exists()), f"{folder} is missing"
        pytest.skip("no test data")
    return folder


def command(*words, code=0):
    """The output and the messages of the `mixgraph` command."""
    done = subprocess.run(
        [sys.executable, "-P", "-m", "mixgraph", *map(str, words)], capture_output=True, text=True, check=False
    )
    assert done.returncode == code and "Vulkan validation" not in done.stderr, done.stderr
    return done.stdout, done.stderr


def counts(columns):
    return dict(zip(columns["id"].tolist(), columns["voxels"].tolist(), strict=True))


def counted(array):
    ids, voxels = np.unique(array, return_counts=True)
    return dict(zip(ids.tolist(), voxels.tolist(), strict=True))
