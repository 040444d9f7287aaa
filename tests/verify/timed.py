"""One group of checks, in a process of its own."""

import logging
import time


def run(group):
    logging.disable(logging.WARNING)  # some runs are short on purpose
    began = time.monotonic()
    return list(group()), time.monotonic() - began
