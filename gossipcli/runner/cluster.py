"""Blocks on dask.distributed. A task carries its sweep and returns its rows, so no files are shared."""

import io
import logging
import pickle
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import lru_cache, partial
from types import FunctionType
from typing import Any

import numpy as np
import pyarrow as pa

from ..config.load import from_stored
from ..config.sweep import Sweep
from ..custom import known as rules
from ..custom.parts import is_the_users
from ..custom.rule import BY_VIEWS
from ..errors import InputError, RunError
from ..numerics.arrays import Array
from .blocks import Block, compute
from .replay import adopt
from .workers import Workers

_CONNECT_SECONDS = 4
_ANSWER_SECONDS = 5
_SILENT_SECONDS = 30
_MOST_IN_FLIGHT = 512
_ADOPTING, _PACKING = threading.Lock(), threading.Lock()
log = logging.getLogger(__name__)


class Cluster(Workers):
    """Dask's workers. Each block under way has a local thread that waits for it, up to `jobs` of them."""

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
        self.vetted: set[str] = set()
        self.staffed = threading.Event()
        self.heard, self.silent = time.monotonic(), False
        try:
            with warnings.catch_warnings(action="ignore"):  # a table of versions, which are checked below
                self.client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, RuntimeError, ValueError, TypeError) as error:
            raise RunError(
                f"no Dask scheduler answers at {address}; check the address, or start `dask scheduler`"
            ) from error
        self.identity, self.task = _shipped()
        try:
            self._look()
        except RunError:
            self.close()
            raise
        if not self.slots:
            log.warning(f"The scheduler at {address} has no workers yet. Waiting for them.")

    def in_flight(self) -> int:
        if time.monotonic() - self.counted > 2:  # workers come and go
            self._look()
        return min(3 * max(self.slots, 1), self.jobs)

    def _look(self) -> None:
        """Count the workers, check the new ones, and notice silence."""
        if self.client.status != "running":
            raise RunError(f"the scheduler at {self.address} was lost")
        try:
            threads = self.client.nthreads(callback_timeout=_ANSWER_SECONDS)
            if new := threads.keys() - self.vetted:
                self._vet(sorted(new))
        except (OSError, CancelledError):  # TimeoutError among them
            if time.monotonic() - self.heard > _SILENT_SECONDS:
                raise RunError(f"the scheduler at {self.address} has stopped answering") from None
            if not self.silent:
                log.warning(f"The scheduler at {self.address} does not answer. Waiting for it.")
            self.silent = True
            return
        if self.slots and not threads:
            log.warning(f"The scheduler at {self.address} has lost all its workers. Waiting for new ones.")
        self.slots, self.silent = sum(threads.values()), False
        self.counted = self.heard = time.monotonic()

    def _vet(self, workers: list[str]) -> None:
        """Check new workers' versions: Python's first, since code from one Python crashes another."""
        ask = partial(self.client.sync, callback_timeout=_SILENT_SECONDS)
        versions = ask(
            self.client.scheduler.broadcast, msg={"op": "versions"}, workers=workers, on_error="ignore"
        )
        machines = {f"the worker at {worker}": reply for worker, reply in versions.items()}
        own = "{}.{}".format(*sys.version_info)
        for machine, reply in (machines | {"the scheduler": ask(self.client.scheduler.versions)}).items():
            python = ".".join(reply["host"]["python"].split(".")[:2])
            if python != own:
                raise RunError(f"{machine} runs Python {python}, and this machine {own}; use one everywhere")
        identities = self.client.run(self.identity, workers=list(versions), on_error="ignore")
        for worker, identity in identities.items():
            if identity != self.identity():
                raise RunError(self._refusal(worker, identity))
        self.vetted.update(versions)
        self.staffed.set()

    def compute(self, sweep: Sweep, block: Block, halt: Array) -> pa.RecordBatch:
        from distributed import KilledWorker

        while not self.staffed.wait(0.2):
            if halt[0]:
                raise InterruptedError("the sweep was stopped")
        try:
            future = self.client.submit(self.task, self.identity(), _packed(sweep), tuple(block), pure=False)
            worker, identity, batch = future.result()
        except KilledWorker as error:
            raise RunError("workers died again and again on one block; they may need more memory") from error
        except (CancelledError, OSError) as error:
            raise RunError(f"the scheduler at {self.address} was lost") from error
        if batch is None:
            raise RunError(self._refusal(worker, identity))
        return batch

    def close(self) -> None:
        """Disconnect from the scheduler, which also cancels the tasks under way."""
        with suppress(TimeoutError):
            self.client.close(timeout=1)

    def _refusal(self, worker: str, identity: str) -> str:
        return (
            f"the worker at {worker} has another version of gossipcli ({identity}) than this machine "
            f"({self.identity()}); install the same one, with the same libraries, on every worker"
        )


def _shipped() -> tuple[Callable[[], str], Callable[..., Any]]:
    """The functions to send to workers. Being nested, they travel as code, and need no gossipcli there."""

    def identity() -> str:
        try:
            from gossipcli.identity import VERSION
            from gossipcli.tables.provenance import environment
        except ImportError:
            return "not installed"
        here = environment()
        libraries = ", ".join(f"{name} {version}" for name, version in here["libraries"].items())
        return f"{VERSION}, source {here['source']}, {here['platform']}, {libraries}"

    def task(expected: str, sweep: bytes, block: tuple[Any, ...]) -> tuple[str, str, Any]:
        from distributed import get_worker

        batch = None
        if identity() == expected:  # a worker may have joined since the check
            from gossipcli.runner.cluster import work

            batch = work(sweep, block)
        return get_worker().address, identity(), batch

    return identity, task


def work(sweep: bytes, block: tuple[Any, ...]) -> pa.RecordBatch:
    """Compute a block on a worker. Dask cannot stop a running task, so this watches for cancellation."""
    from distributed import get_worker

    worker, halt = get_worker(), np.zeros(1, np.uint8)
    state = worker.state.tasks[worker.get_current_task()]
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(compute, _sweep(sweep), Block(*block), halt)
        while wait([future], timeout=0.2).not_done:
            halt[0] |= state.state == "cancelled"
        return future.result()


def _packed(sweep: Sweep) -> bytes:
    """A sweep as bytes. A well-mixed update rule travels as its tables, and a general one as its code."""
    held = {"networks": sweep.resources.networks, "rules": sweep.resources.rule_records}
    general_rules = [rule for rule in sweep.rules if rule.form == BY_VIEWS]
    return _pickled([sweep.resolved(), held, general_rules])


def _pickled(contents: object) -> bytes:
    """Pickle the user's own classes and functions by value, since a worker cannot import their modules."""
    import cloudpickle

    registered = []

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: Any) -> Any:
            if isinstance(thing, type | FunctionType) and is_the_users(thing):
                module = sys.modules.get(thing.__module__)
                if module and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                    cloudpickle.register_pickle_by_value(module)
                    registered.append(module)
            return super().reducer_override(thing)

    with _PACKING, io.BytesIO() as file:  # cloudpickle's register is shared by all threads
        try:
            Pickler(file).dump(contents)
        finally:
            for module in registered:
                cloudpickle.unregister_pickle_by_value(module)
        return file.getvalue()


@lru_cache(maxsize=4)
def _sweep(packed: bytes) -> Sweep:
    resolved, held, general_rules = pickle.loads(packed)
    with _ADOPTING:
        adopt(held, families=True)
        for rule in general_rules:
            rules.remember(rule)
        return from_stored(resolved, "the task").sweeps[0]
