"""The `mixgraph` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command, which Ctrl-C ends at once as it does the compiled one."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["mixgraph", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
