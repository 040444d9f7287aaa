"""Blocks on dask.distributed. A task carries its sweep and returns its rows, so no files are shared."""

import json
import logging
import re
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from ..config.load import load
from ..config.sweep import Sweep
from ..errors import InputError, RunError
from ..model.arrays import Array
from .blocks import Block, compute
from .workers import Workers

_CONNECT_SECONDS = 4
_MOST_IN_FLIGHT = 512
log = logging.getLogger(__name__)


class Cluster(Workers):
    """Each block under way has a local thread that waits for it. `jobs` caps their number."""

    def __init__(self, address: str, jobs: int | None = None) -> None:
        if not re.fullmatch(r"((tcp|tls)://)?([\w.-]+|\[[\da-fA-F:]+\]):\d{1,5}", address):
            raise InputError(f"--scheduler {address}: write the address as tcp://HOST:PORT")
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; in the project's folder, run: pip install '.[cluster]'"
            ) from None
        super().__init__(jobs or _MOST_IN_FLIGHT)
        for name in ("distributed", "distributed.client"):  # each has its own level, and logs tracebacks
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.address, self.slots, self.counted = address, 0, -np.inf
        try:
            self.client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, RuntimeError, ValueError, TypeError) as error:
            raise RunError(
                f"no Dask scheduler answers at {address}; check the address, or start `dask scheduler`"
            ) from error
        self.identity, self.task = _shipped()
        for worker, identity in (workers := self.client.run(self.identity)).items():
            if identity != self.identity():
                self.close()
                raise RunError(self._refusal(worker, identity))
        if not workers:
            log.warning(f"The scheduler at {address} has no workers yet. Waiting for them.")

    def in_flight(self) -> int:
        if time.monotonic() - self.counted > 2 and self.client.status == "running":  # workers come and go
            self.slots, self.counted = sum(self.client.nthreads().values()), time.monotonic()
        return min(3 * max(self.slots, 1), self.threads())

    def compute(self, sweep: Sweep, block: Block, halt: Array) -> pa.RecordBatch:
        from distributed import KilledWorker

        try:
            text = json.dumps(sweep.resolved())
            future = self.client.submit(self.task, self.identity(), text, tuple(block), pure=False)
            worker, identity, batch = future.result()
        except KilledWorker as error:
            raise RunError("workers died again and again on one block; they may need more memory") from error
        except (CancelledError, OSError) as error:
            raise RunError(f"the scheduler at {self.address} was lost") from error
        if batch is None:
            raise RunError(self._refusal(worker, identity))
        return batch

    def close(self) -> None:
        """This also cancels the tasks under way."""
        self.client.close(timeout=1)

    def _refusal(self, worker: str, identity: str) -> str:
        return (
            f"the worker at {worker} has another version of gossipcli ({identity}) than this machine "
            f"({self.identity()}); install the same one on every worker"
        )


def _shipped() -> tuple[Callable[[], str], Callable[..., Any]]:
    """Nested functions travel as code, so they run where the package is another, or missing."""

    def identity() -> str:
        try:
            from gossipcli.identity import VERSION, fingerprint
        except ImportError:
            return "not installed"
        return f"{VERSION}, source {fingerprint()}"

    def task(expected: str, sweep: str, block: tuple[int, int, int]) -> tuple[str, str, Any]:
        from distributed import get_worker

        batch = None
        if identity() == expected:  # a worker may have joined since the check
            from gossipcli.runner.cluster import work

            batch = work(sweep, block)
        return get_worker().address, identity(), batch

    return identity, task


def work(sweep: str, block: tuple[int, int, int]) -> pa.RecordBatch:
    """On a worker. Dask cannot stop a running task, so this watches for its being cancelled."""
    from distributed import get_worker

    worker, halt = get_worker(), np.zeros(1, np.uint8)
    state = worker.state.tasks[worker.get_current_task()]
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(compute, _sweep(sweep), Block(*block), halt)
        while wait([future], timeout=0.2).not_done:
            halt[0] |= state.state == "cancelled"
        return future.result()


@lru_cache(maxsize=4)
def _sweep(text: str) -> Sweep:
    return load(json.loads(text)).sweeps[0]
