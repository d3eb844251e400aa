"""Python's arguments as the words of the command line, where they are checked, and NumPy's indices as boxes."""

import csv
import numbers
import operator
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

PathLike = str | os.PathLike[str]
Color = str | Sequence[float]
Colors = PathLike | Sequence[PathLike] | Mapping[int, Color]


def words(options: Mapping[str, Any]) -> list[str]:
    """`scale_bar=True` is `--scale-bar`, and a list repeats its option."""
    found = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, bool | np.bool_):
                found += [f"{flag}={'yes' if value else 'no'}"] if name == "patient" else [flag] * bool(value)
            elif isinstance(value, str | os.PathLike):
                found.append(f"{flag}={os.fspath(value)}")
            elif isinstance(value, numbers.Real):
                found.append(f"{flag}={value}")
            elif value is not None:
                raise TypeError(f"{name}= takes the text that {flag} does, and not a {type(value).__name__}")
    return found


def joined(name: str, given: Any, count: int, separator: str, order: int = 1) -> str | None:
    """So many numbers as one word."""
    if given is None:
        return None
    values = list(given) if np.ndim(given) == 1 else []
    if len(values) != count or not all(isinstance(value, numbers.Real) for value in values):
        raise ValueError(f"{name} must be {count} numbers, and is {given!r}")
    return separator.join(str(value) for value in values[::order])


def ranges(index: Any, shape: Sequence[int]) -> list[range | int]:
    """What an index takes along z, y and x, by NumPy's rules."""
    parts = list(index) if isinstance(index, tuple) else [index]
    dots = next((place for place, part in enumerate(parts) if part is Ellipsis), len(parts))
    parts[dots : dots + 1] = [slice(None)] * (3 - len(parts) + (dots < len(parts)))
    if len(parts) > 3:
        raise IndexError(f"a volume has 3 axes, and the index has {len(parts)}")
    taken: list[range | int] = []
    for name, part, length in zip("zyx", parts, shape, strict=True):
        if not isinstance(part, slice | numbers.Integral) or isinstance(part, bool):
            raise TypeError(f"a volume is indexed by whole numbers and slices, and not by {type(part).__name__}")
        try:
            taken.append(range(length)[part])
        except IndexError:
            raise IndexError(f"the index {part} is outside the {length} voxels along {name}") from None
    return taken


def corners(taken: Sequence[range | int]) -> tuple[list[int], list[int]]:
    """The box around them, with x first. None may be empty."""
    ends = [(part, part) if isinstance(part, int) else (part[0], part[-1]) for part in reversed(taken)]
    return [min(pair) for pair in ends], [max(pair) + 1 for pair in ends]


def box(index: Any, shape: Sequence[int]) -> tuple[list[int], list[int]]:
    taken = ranges(index, shape)
    for name, part in zip("zyx", taken, strict=True):
        if isinstance(part, range) and (not part or part.step != 1):
            raise ValueError(f"along {name} the box {'has a step' if part else 'holds no voxels'}")
    return corners(taken)


def look(scene: PathLike | None, colors: Colors | None, folder: PathLike, options: Mapping[str, Any]) -> list[str]:
    """The words for a picture or a window."""
    if misplaced := sorted({"device_memory", "host_memory"} & options.keys()):
        raise TypeError(f"{misplaced[0]}= belongs to mixgraph.open")
    return words({"colors": tables(colors, folder), "scene": scene, **options})


def tables(colors: Colors | None, folder: PathLike) -> list[PathLike]:
    """A mapping is written into `folder` as a table."""
    if not isinstance(colors, Mapping):
        return [] if colors is None else [colors] if isinstance(colors, str | os.PathLike) else list(colors)
    if not colors:
        return []
    path = Path(folder, "colors.csv")
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("id", "color"), *((operator.index(id), _hex(c)) for id, c in colors.items())])
    return [path]


def _hex(color: Color) -> str:
    if isinstance(color, str):
        return color
    parts = np.asarray(color)
    full = 1 if parts.dtype.kind == "f" else 255
    if parts.shape not in [(3,), (4,)] or parts.dtype.kind not in "fiu" or not ((parts >= 0) & (parts <= full)).all():
        raise ValueError(f"a colour is '#rrggbb', or 3 or 4 integers up to 255 or floats up to 1, and not {color!r}")
    return "#" + "".join(f"{round(part * 255 / full):02x}" for part in parts.tolist())
