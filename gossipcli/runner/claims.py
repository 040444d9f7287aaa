"""The lock by which two runs keep from writing one file."""

import errno
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from ..errors import InputError

_NO_LOCKS = {errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS, 524}  # the last is Linux's ENOTSUPP
log = logging.getLogger(__name__)


@contextmanager
def claim(folder: Path, result: Path) -> Iterator[bool]:
    """Lock a result's folder. Yields whether the lock is held, as some network file systems have none."""
    path = folder / "lock"
    lock, held = filelock.FileLock(path), True
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            f"{result}: another gossip run is writing it; wait, or choose another -o. "
            f"If no run is, on this or another machine, delete the lock {path}"
        ) from None
    except (OSError, NotImplementedError) as error:  # the latter where flock is missing
        if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
            raise InputError(f"{result}: cannot write there: {error.strerror}; choose another -o") from None
        log.warning(
            f"{result}: this file system has no locks, so do not start two runs that write this file."
        )
        held = False
    try:
        yield held
    finally:
        with suppress(OSError):
            path.unlink()
        lock.release()
        with suppress(OSError):
            folder.rmdir()  # unless it holds blocks
