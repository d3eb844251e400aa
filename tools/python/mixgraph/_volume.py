"""An open volume."""

import math
import operator
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native, _options, _viewer
from ._options import Colors, PathLike
from ._picture import Picture
from ._sources import Slabs, source_of

Columns = dict[str, NDArray[Any]]


class Mask(NamedTuple):
    """Some segments, cropped to the smallest box that holds them."""

    mask: NDArray[np.bool_]
    """True in those segments, indexed z, y, x."""
    offset: tuple[int, int, int]
    """The index of the mask's first voxel in the volume: z, y, x."""


class Volume:
    """A label volume, which `mixgraph.open` gives.

    Its graph is built when a call first needs it, and is then kept. Changes to the source after that are not seen.
    """

    def __init__(self, source: str | Slabs, reading: list[str]) -> None:
        self._source, self._reading = source, reading
        self._native = _native.Volume(source, reading)

    @property
    def shape(self) -> tuple[int, int, int]:
        """The voxels along z, y and x."""
        x, y, z = self._native.size
        return z, y, x

    @property
    def ndim(self) -> int:
        """Always 3. A single slice has the shape (1, y, x)."""
        return 3

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the labels."""
        return np.dtype(self._native.sample_type)

    @property
    def spacing(self) -> tuple[float, float, float]:
        """A voxel's edges along z, y and x."""
        x, y, z = self._native.spacing
        return z, y, x

    @property
    def origin(self) -> tuple[float, float, float]:
        """The world's z, y and x at the centre of the first voxel."""
        x, y, z = self._native.origin
        return z, y, x

    @property
    def unit(self) -> str:
        """The unit of length, or "" if it is not known."""
        return self._native.unit

    def __getitem__(self, index: Any) -> Any:
        """The labels at whole numbers and slices, as NumPy would give them. Only that box is read."""
        taken = _options.ranges(index, self.shape)
        kept = [part for part in taken if isinstance(part, range)]
        shape = [len(part) for part in kept]
        if math.prod(shape) == 0:
            return np.empty(shape, self.dtype)
        steps = [abs(part.step) if isinstance(part, range) and len(part) > 1 else 1 for part in reversed(taken)]
        labels = self._native.read(_options.corners(taken), steps).view(self.dtype).reshape(shape)
        return labels[tuple(slice(None, None, 1 if part.step > 0 else -1) for part in kept)]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self[...], dtype)

    def __len__(self) -> int:
        return self.shape[0]

    def query(self, box: Any = None, **options: Any) -> Columns:
        """Counts each segment's voxels exactly, in a box such as `np.s_[0:64, 100:356, 0:256]` or in the whole volume.

        Returns an array for each of "id", "voxels", "share", "volume" and "name", which `pandas.DataFrame` takes as they are.
        `options` are those of `mixgraph query`, such as `table="names.csv"` or `merge="groups.csv"`.
        """
        return self._native.query(None if box is None else _options.box(box, self.shape), _options.words(options))

    def segments(self, **options: Any) -> Columns:
        """Measures every segment.

        Returns an array for each column of `mixgraph segments`, such as "id", "volume", "centroid_x" and "surface_area".
        `options` are those of that command, such as `table="names.csv"` or `image="scan.nii.gz"`.
        """
        return self._native.segments(_options.words(options))

    def mask(self, ids: SupportsIndex | Iterable[SupportsIndex]) -> Mask:
        """One or more segments as a cropped mask with its offset, for meshing elsewhere. Each id must be in the volume."""
        listed: Any = ids if isinstance(ids, Iterable) and getattr(ids, "ndim", None) != 0 else [ids]
        (start, end), mask = self._native.mask([operator.index(id) for id in listed])
        shape = [last - first for first, last in zip(start, end, strict=True)]
        return Mask(mask.view(np.bool_).reshape(shape[::-1]), (start[2], start[1], start[0]))

    def render(
        self,
        size: Sequence[int] | None = None,
        scene: PathLike | None = None,
        colors: Colors | None = None,
        **options: Any,
    ) -> Picture:
        """Draws a picture, which needs no display.

        `size` is (width, height); without it, it is the scene's or 1600 x 1200. `scene` is a scene file. `colors` is one or more
        tables, or a mapping such as `{7: "#ff8800", 9: (0, 120, 255, 60)}`. `options` are those of `mixgraph render`, such as
        `shading="full"`, `slice="z=40"` or `legend=True`.
        """
        with tempfile.TemporaryDirectory(prefix="mixgraph-") as folder:
            look = _options.look(scene, colors, folder, {"size": _options.joined("size", size, 2, "x"), **options})
            (width, height), pixels, png = self._native.render(look)
        return Picture(pixels.reshape(height, width, 4), png)

    def view(
        self, scene: PathLike | None = None, colors: Colors | None = None, **options: Any
    ) -> "subprocess.Popen[bytes]":
        """Opens the viewer in a process of its own, and returns that. Its `wait()` waits for the window to close.

        The arguments are those of `render`. An array is first written to a temporary file.
        """
        folder = tempfile.mkdtemp(prefix="mixgraph-")
        try:
            look = _options.look(scene, colors, folder, options)
            self._native.check_view(look)
            if isinstance(self._source, str):
                return _viewer.start(folder, [*look, *self._reading, "--", self._source])
            path = os.path.join(folder, "array.mxg")
            self._native.build(path)
            return _viewer.start(folder, [*look, "--", path])
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise

    def __reduce__(self) -> tuple[type["Volume"], tuple[str | Slabs, list[str]]]:
        return Volume, (self._source, self._reading)

    def __repr__(self) -> str:
        return f"<mixgraph.Volume {self._native.name}: shape {self.shape}, {self.dtype}>"


def open(
    source: Any, spacing: Sequence[float] | None = None, unit: str | None = None, roi: Any = None, **options: Any
) -> Volume:
    """Opens a label volume. Only its header is read here.

    `source` is a path, an address such as "s3://bucket/labels.zarr", or a NumPy, Zarr or Dask array indexed z, y, x. An array
    is read by slabs, and never copied whole. `spacing` is a voxel's edges along z, y and x, and `unit` is theirs, such as "nm".
    `roi` is a box such as `np.s_[0:64, :, :]`. `options` are the command's reading and memory options, such as
    `dataset="main"`, `scale=2` or `host_memory="2G"`.
    """
    reading = _options.words({"spacing": _options.joined("spacing", spacing, 3, ",", -1), "unit": unit, **options})
    volume = Volume(source_of(source), reading)
    if roi is None:
        return volume
    along = ",".join(f"{first}:{end}" for first, end in zip(*_options.box(roi, volume.shape), strict=True))
    return Volume(volume._source, [*reading, f"--roi={along}"])


def build(source: Any, output: PathLike, client: Any = None, **options: Any) -> Volume:
    """Writes a volume's `.mxg` file, and opens that. A build of a path that was stopped goes on from its finished parts.

    `source` is a `Volume`, or with `options` anything that `open` takes. With a Dask `client` the workers build the same bytes;
    they must all see the source and the output's folder, under the same paths.
    """
    volume = source if isinstance(source, Volume) and not options else open(source, **options)
    path = os.path.join(os.getcwd(), os.fsdecode(output))
    if client is None:
        volume._native.build(path)
    else:
        from . import _cluster

        _cluster.build(volume._native, volume._source, volume._reading, path, client)
    return open(path)
