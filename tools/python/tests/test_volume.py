"""The package against NumPy, scikit-image and the command."""

import io
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import dask.array
import mixgraph
import numpy as np
import pandas as pd
import pytest
from conftest import IDS, command, counted, counts
from PIL import Image
from skimage.measure import regionprops_table
from stores import write_zarr

pytestmark = pytest.mark.filterwarnings("ignore:.*(voxel size|spacing)")

SOURCES = {
    "numpy": lambda labels: labels,
    "fortran": np.asfortranarray,
    "big-endian": lambda labels: labels.astype(">u8"),
    "strided": lambda labels: labels.repeat(2, 2)[::-1, :, ::2][::-1],
    "zarr": lambda labels: write_zarr("a.zarr", labels),
    "dask": lambda labels: dask.array.from_array(labels, chunks=(7, 30, 33)),
    "path": lambda labels: (np.save("a.npy", labels), "a.npy")[1],
    "graph": lambda labels: (mixgraph.build(labels, "a.mxg"), "a.mxg")[1],
}
INDICES = (
    np.s_[..., 3, -1, 5:30, (..., 4), (2, 3, 4), (slice(3, 9), ..., slice(60, 999)), 9:3],
    np.s_[::-3, 7::19, 69:0:-2],
)


class Watched:
    """An array that tells of each slice that is read."""

    def __init__(self, array, on_read):
        self.array, self.shape, self.dtype, self.on_read = array, array.shape, array.dtype, on_read

    def __getitem__(self, index):
        self.on_read(self.array[index])
        return self.array[index]


@pytest.mark.parametrize("kind", SOURCES)
def test_every_source_is_indexed_and_counted_as_numpy_does(labels, kind):
    volume = mixgraph.open(SOURCES[kind](labels))
    assert (volume.shape, volume.dtype) == (labels.shape, np.uint64)
    # Before there is a graph, and after.
    for _ in range(2):
        for index in [*INDICES[0], INDICES[1]]:
            np.testing.assert_array_equal(volume[index], labels[index], strict=True)
        for box in [np.s_[3:29, 11:50, 1:66], np.s_[-4:, 7], np.s_[:]]:
            assert counts(volume.query(box)) == counted(labels[box])


@pytest.mark.parametrize(
    ("dtype", "ids", "exact"),
    [
        ("u8", IDS, "u8"),
        ("i8", [-(2**63), -1, 2**63 - 1], "i8"),
        ("u1", [0, 255], "u8"),
        ("f4", [-3, 5], "i8"),
        ("?", [0, 1], "u8"),
    ],
)
def test_ids_stay_exact_all_the_way_into_pandas(dtype, ids, exact):
    volume = mixgraph.open(np.array(ids, dtype).reshape(1, -1))
    for columns in [volume.query(), volume.segments()]:
        frame = pd.DataFrame(columns)
        assert frame["id"].dtype == exact and frame["id"].tolist() == [int(id) for id in ids]
        assert frame["voxels"].dtype == np.int64
    assert volume.mask(ids[-1]).offset == (0, 0, len(ids) - 1)


def test_measures_equal_scikit_images_with_the_spacing_in_numpys_order(labels):
    small = np.searchsorted(IDS, labels[:, :20, :30]) + 1
    volume = mixgraph.open(small, spacing=(40, 5, 4), unit="nm")
    ours = volume.segments()
    theirs = regionprops_table(small, properties=["area", "centroid"], spacing=(40, 5, 4))
    assert (volume.spacing, volume.unit) == ((40, 5, 4), "nm")
    for own, other in [("volume", "area"), *((f"centroid_{axis}", f"centroid-{n}") for n, axis in enumerate("zyx"))]:
        assert ours[own] == pytest.approx(theirs[other])


def test_tables_groups_and_a_roi_work_as_in_the_command(tmp_path, labels):
    (tmp_path / "names.csv").write_text('id,name,kind,mass\n7,"=a, ""b""",glia,2.5\n')
    (tmp_path / "groups.csv").write_text(f"id,group\n{IDS[2]},7\n7,7\n")
    volume = mixgraph.open(labels, roi=np.s_[5:, :, 10:-10])
    cut = np.where(labels == IDS[2], IDS[1], labels)[5:, :, 10:-10]
    listed = volume.segments(table="names.csv", merge="groups.csv")
    assert counts(listed) == counted(cut) and volume.origin == (5, 0, 10)
    assert (listed["name"][1], listed["kind"][1], listed["mass"][1]) == ('=a, "b"', "glia", 2.5)
    assert counts(volume.query(np.s_[:9, 2:, :7], merge="groups.csv")) == counted(cut[:9, 2:, :7])


@pytest.mark.parametrize("kind", ["numpy", "graph"])
def test_a_mask_is_cropped_to_its_segments(labels, kind):
    labels[5:9, 20, 30:33], labels[7, 22:40, 66] = 11, 12
    volume = mixgraph.open(SOURCES[kind](labels))
    for ids in [11, [11, 12], np.array([12], np.uint64), IDS[3]]:
        mask, offset = volume.mask(ids)
        places = np.argwhere(np.isin(labels, np.array(ids, np.uint64)))
        assert offset == tuple(places.min(0)) and mask.shape == tuple(np.ptp(places, 0) + 1) and mask.dtype == bool
        assert np.array_equal(np.argwhere(mask) + offset, places)


def test_an_array_is_read_once_by_slabs_and_a_large_one_only_where_it_is_asked():
    array, sizes = np.broadcast_to(np.arange(256, dtype="u2") // 9, (256, 256, 256)), []
    volume = mixgraph.open(Watched(array, lambda slab: sizes.append(slab.size)), host_memory="1M")
    assert not sizes
    assert counts(volume.query(np.s_[:20, 5:25, 100:120])) == counted(array[:20, 5:25, 100:120]) and sum(sizes) == 8000
    assert counts(volume.segments()) == counts(volume.query()) == counted(array)
    assert sum(sizes) == 8000 + array.size and max(sizes) <= array.size / 8


def test_a_picture_equals_the_commands_and_shows_in_a_notebook(tmp_path, labels):
    np.save("a.npy", labels)
    (tmp_path / "scene.toml").write_text('background = "#102030"\n')
    picture = mixgraph.open(labels).render(size=(120, 90), scene="scene.toml", scale_bar=True)
    command("render", "a.npy", "--size", "120x90", "--scene", "scene.toml", "--scale-bar", "-o", "a.png")
    picture.save("b.png")
    assert np.asarray(picture).shape == (90, 120, 4)
    for file in ["a.png", "b.png", io.BytesIO(picture._repr_png_())]:
        assert np.array_equal(Image.open(file).convert("RGBA"), picture)


def test_colours_by_id_reach_the_picture():
    colors = {2**64 - 1: "#ff8000", 5: (0, 128, 255), np.uint64(6): (0.0, 1.0, 0.0, 1.0), 7: (9, 9, 9, 0)}
    volume = mixgraph.open(np.array([[list(colors)]], np.uint64).repeat(8, 2).repeat(8, 1))
    pixels = np.asarray(volume.render((128, 32), colors=colors, slice="z=0", background="transparent"))
    row = pixels[16, 24::26]
    assert row[:3].tolist() == [[255, 128, 0, 255], [0, 128, 255, 255], [0, 255, 0, 255]] and row[3, 3] == 0


@pytest.mark.parametrize(
    ("error", "cause", "call"),
    [
        (FileNotFoundError, "missing.nrrd", lambda _: mixgraph.open("missing.nrrd")),
        (TypeError, "not a list", lambda _: mixgraph.open([1, 2])),
        (ValueError, "two or three axes", lambda _: mixgraph.open(np.arange(4))),
        (ValueError, "empty", lambda _: mixgraph.open(np.zeros((0, 3, 3), "u1"))),
        (ValueError, "c16", lambda _: mixgraph.open(np.zeros((3, 3, 3), complex))),
        (ValueError, "not a whole number", lambda _: mixgraph.open(np.full((3, 3, 3), 0.5)).query()),
        (ValueError, "--channel", lambda _: mixgraph.open(np.zeros((2, 5, 5, 5), "u1"))),
        (ValueError, "3 numbers", lambda _: mixgraph.open("demo:cells", spacing=(1, 2))),
        (ValueError, "positive", lambda _: mixgraph.open("demo:cells", spacing=(1, -2, float("nan")))),
        (ValueError, "unit of length", lambda _: mixgraph.open("demo:cells", unit="parrots")),
        (ValueError, "--colour", lambda volume: volume.render(colour="red")),
        (ValueError, "--size", lambda volume: volume.render(size=(0, 10**9))),
        (ValueError, "a colour is", lambda volume: volume.render(colors={7: (300, 0, 0)})),
        (ValueError, "video", lambda volume: volume.render(turntable=2)),
        (ValueError, "missing.toml", lambda volume: volume.view(scene="missing.toml")),
        (IndexError, "outside the 50 voxels along y", lambda volume: volume[0, 50]),
        (IndexError, "3 axes", lambda volume: volume[0, 0, 0, 0]),
        (TypeError, "whole numbers and slices", lambda volume: volume[[1, 2]]),
        (ValueError, "has a step", lambda volume: volume.query(np.s_[::2])),
        (ValueError, "no voxels", lambda volume: volume.query(np.s_[:, 90:99])),
        (ValueError, "no segment 8", lambda volume: volume.mask([7, 8])),
        (ValueError, "at least one", lambda volume: volume.mask([])),
        (FileNotFoundError, "no folder", lambda volume: mixgraph.build(volume, "no/a.mxg")),
        (TypeError, "Client", lambda volume: mixgraph.build(volume, "a.mxg", client="here")),
        (MemoryError, "too large", lambda _: mixgraph.open(np.broadcast_to(np.uint8(0), (60_000,) * 3))[:]),
        (TypeError, "belongs to mixgraph.open", lambda volume: volume.render(device_memory="1G")),
    ],
)
def test_bad_input_raises_an_exception_that_names_the_cause(labels, error, cause, call):
    with pytest.raises(error, match=cause):
        call(mixgraph.open(labels))


def test_an_arrays_own_exception_stays_the_cause(labels):
    with pytest.raises(OSError, match="ZeroDivisionError") as raised:
        mixgraph.open(Watched(labels, lambda _: 1 / 0)).query()
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.fixture
def ctrl_c():
    """Lets Ctrl+C through even in a script's background job, which inherits the order to ignore it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_a_long_call_lets_other_threads_run_shows_progress_and_stops_on_ctrl_c(tmp_path, capsys, ctrl_c):
    # Its chunks were never written, so no line of Python runs while it is read. That would take hours.
    (tmp_path / "a").mkdir()
    (tmp_path / "a/.zarray").write_text(
        '{"zarr_format": 2, "shape": [30000, 30000, 30000], "chunks": [64, 64, 64], "dtype": "|u1"}'
    )
    with pytest.warns(mixgraph.MixgraphWarning, match="no chunks"):
        volume = mixgraph.open("a", roi=np.s_[:])

    def interrupt():
        deadline = time.monotonic() + 60
        while "reading" not in (shown := capsys.readouterr().err) and time.monotonic() < deadline:
            time.sleep(0.05)
        seen.append(shown)
        os.kill(os.getpid(), signal.SIGINT)

    seen = []
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        mixgraph.build(volume, "a.mxg")
    assert "reading" in seen[0] and not (tmp_path / "a.mxg").exists()
    assert volume[5, 5, 5] == 0


def test_threads_forks_and_pickles_share_a_volume(labels):
    volume, results = pickle.loads(pickle.dumps(mixgraph.open(SOURCES["path"](labels)))), []
    threads = [threading.Thread(target=lambda: results.append(counts(volume.query()))) for _ in range(6)]
    [thread.start() for thread in threads], [thread.join() for thread in threads]
    assert results == [counted(labels)] * 6
    forks = "import mixgraph, os; v = mixgraph.open('a.npy'); v.query(); os.fork() and os.wait(); print(len(v.segments()['id']))"
    assert subprocess.check_output([sys.executable, "-c", forks], timeout=60).split() == [b"5", b"5"]


def test_the_viewer_opens_beside_the_caller_and_removes_its_files(tmp_path, labels, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.delenv("DISPLAY", raising=False)
    try:
        # On a busy machine it fails only after `view` has returned.
        assert mixgraph.open(labels).view().wait(60) == 1
    except RuntimeError as error:
        assert "display" in str(error).lower()
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True) as x:
        try:
            monkeypatch.setenv("DISPLAY", f":{x.stdout.readline().strip()}")
            viewer = mixgraph.open(labels).view(colors={7: "#ff0000"})
            find = ["xdotool", "search", "--sync", "--name", "array.mxg"]
            subprocess.run([*find, "windowfocus", "--sync", "key", "ctrl+q"], check=True, timeout=120)
            assert viewer.wait(60) == 0
        finally:
            x.terminate()
    assert not list(tmp_path.glob("mixgraph-*"))


def test_the_command_keeps_its_exit_codes():
    assert mixgraph.__version__ in command("--version")[0]
    assert "missing.nrrd" in command("info", "missing.nrrd", code=1)[1]
    assert "Usage" in command("--colour", code=2)[1]
