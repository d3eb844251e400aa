"""What a volume can be opened from."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Slabs:
    """Reads any array that can be sliced, one box at a time."""

    def __init__(self, array: Any) -> None:
        if not all(hasattr(array, name) for name in ("shape", "dtype", "__getitem__")):
            raise TypeError(f"a volume is a path, an address or an array, and not a {type(array).__name__}")
        if any(length != length for length in array.shape):  # noqa: PLR0124
            raise ValueError("the array's shape is not known; for a Dask array, call compute_chunk_sizes() first")
        self.array = array
        self.shape = [int(length) for length in array.shape]
        self.sample_type: str = np.dtype(getattr(array.dtype, "numpy_dtype", array.dtype)).str
        # Dask lists the length of every chunk.
        chunks = getattr(array, "chunks", None)
        self.chunks = [int(np.max(edge)) for edge in chunks] if isinstance(chunks, tuple) else None

    def read(self, start: list[int], size: list[int]) -> NDArray[np.uint8]:
        index = tuple(slice(first, first + length) for first, length in zip(start, size, strict=True))
        slab = np.ascontiguousarray(self.array[index], self.sample_type)
        if slab.shape != tuple(size):
            raise ValueError(f"a slice of the shape {tuple(size)} was asked for, and it gave {slab.shape}")
        return slab.reshape(-1).view(np.uint8)


def source_of(given: Any) -> str | Slabs:
    """A path becomes absolute, since other processes and later calls read it too."""
    if not isinstance(given, str | bytes | os.PathLike):
        return Slabs(given)
    path = os.fsdecode(given)
    return path if not path or "://" in path or path.startswith("demo:") else os.path.join(os.getcwd(), path)
