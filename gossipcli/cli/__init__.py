"""Flags in, words out."""

import sys


def main() -> None:
    try:
        from .app import app
        from .terminal import tolerate_any_encoding

        tolerate_any_encoding()
        app(prog_name="gossip")
    except KeyboardInterrupt:  # while still importing
        sys.exit(130)
