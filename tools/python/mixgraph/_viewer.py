"""The viewer, in a process of its own. That removes the folder with its temporary files when it ends."""

import shutil
import subprocess
import sys
import tempfile

from . import _native


def start(folder: str, words: list[str]) -> "subprocess.Popen[bytes]":
    with tempfile.TemporaryFile() as messages:
        # In a session of its own, Ctrl-C in the notebook does not reach it.
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__}; {__name__}.run()", folder, *words],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=messages,
            start_new_session=True,
        )
        try:
            code = process.wait(1.0)
        except subprocess.TimeoutExpired:
            return process
        messages.seek(0)
        if code != 0:
            raise RuntimeError(f"the viewer did not start: {messages.read().decode(errors='replace').strip()}")
        return process


def run() -> None:
    try:
        sys.exit(_native.main(["mixgraph", "view", *sys.argv[2:]]))
    finally:
        shutil.rmtree(sys.argv[1], ignore_errors=True)
