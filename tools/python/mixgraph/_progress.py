"""Progress and notes on standard error, and warnings as Python's own."""

import os
import sys
import time
import warnings

_is_quiet = False


class MixgraphWarning(UserWarning):
    """Something may not be as you expect, such as an implausible voxel size."""


def set_quiet(is_quiet: bool = True) -> None:
    """Turns progress and notes off, or on again. Warnings follow Python's `warnings` filters."""
    global _is_quiet
    _is_quiet = is_quiet


def warn(message: str) -> None:
    """Warns in the name of the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, MixgraphWarning, stacklevel=level)


class Display:
    """Shows one call once it has taken a while: in one line on a terminal or in a notebook, and else in a line now and then."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = 1.0
        self._width = 0

    def show(self, task: str, share: float) -> None:
        seconds = time.monotonic() - self._start
        if seconds < self._due or not task:
            return
        line = f"{task} {share:.0%}, {seconds:.0f} s" if share else f"{task}, {seconds:.0f} s"
        if "ipykernel" in sys.modules or sys.stderr is not None and sys.stderr.isatty():
            self._due, self._width = seconds + 0.2, max(self._width, len(line))
            _write(f"\r{line:{self._width}}")
        else:
            self._due = min(2 * seconds, seconds + 30)
            _write(f"{line}\n")

    def note(self, message: str) -> None:
        self.close()
        _write(f"{message}\n")

    def warn(self, message: str) -> None:
        self.close()
        warn(message)

    def close(self) -> None:
        if self._width:
            _write(f"\r{'':{self._width}}\r")
        self._width = 0


def _write(text: str) -> None:
    if not _is_quiet and sys.stderr is not None:
        sys.stderr.write(text)
        sys.stderr.flush()
