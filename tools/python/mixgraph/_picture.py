"""A drawn picture."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Picture:
    """It shows in a notebook. `np.asarray(picture)` is (height, width, 4) bytes: red, green, blue and straight alpha."""

    def __init__(self, pixels: NDArray[np.uint8], png: bytes) -> None:
        self._pixels, self._png = pixels, png

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        return self._pixels.shape[1], self._pixels.shape[0]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a PNG file."""
        if Path(path).suffix.lower() != ".png":
            raise ValueError(f"pictures are written as PNG, so the name must end in .png: {path}")
        Path(path).write_bytes(self._png)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._pixels, dtype) if copy else np.asarray(self._pixels, dtype)

    def _repr_png_(self) -> bytes:
        return self._png

    def __repr__(self) -> str:
        return f"<mixgraph.Picture of {self.size[0]} x {self.size[1]} pixels>"
