"""The `gossip` command line: it reads flags, calls the solvers, and reports in sentences and tables."""

import gc
import os
import sys


def main() -> None:
    gc.set_threshold(200_000)  # start-up makes many objects and no garbage
    os.environ.pop("MPLBACKEND", None)  # a notebook's may not be installed here, and files need none
    try:
        from .commands import COMMANDS, app_with
        from .terminal import tolerate_any_encoding

        tolerate_any_encoding()
        # For SciPy's own BLAS, which loads later than NumPy's. Their idle threads would starve each other.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Only the command that is named need be imported, and have its flags inspected.
        named = [name for name in sys.argv[1:2] if name in COMMANDS]
        app_with(named or COMMANDS)(prog_name="gossip")
    except KeyboardInterrupt:  # while still importing
        sys.exit(130)
    finally:
        gc.freeze()  # spares the exit a last search for garbage
