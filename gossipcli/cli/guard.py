"""From an exception to a message and an exit status."""

import errno
import functools
import inspect
import os
import stat
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, NoReturn

import typer

from ..custom.known import use_files, warn_if_unused
from ..errors import InputError, RunError
from .terminal import show_messages, tell

Debug = Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")]


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command to load the files of `--rules` and report errors, with a traceback under `--debug`."""

    @functools.wraps(command)
    def run(*, debug: bool = False, **arguments: Any) -> None:
        show_messages(arguments.get("quiet", False))
        debug = debug or "--debug" in sys.argv
        try:
            use_files(arguments.get("rules") or ())
            command(**arguments)
            warn_if_unused()
            sys.stdout.flush()
        except typer.Exit:
            raise
        except (Exception, KeyboardInterrupt) as error:
            if _closed_pipe(error):  # the reader has all that it wants
                _leave(0)
            if debug:
                traceback.print_exc()
            status, message = _explain(error)
            with suppress(OSError):
                tell("\n".join([message, *getattr(error, "__notes__", ())]))
            if status == 2:
                raise typer.Exit(2) from None
            _leave(status)

    signature = inspect.signature(command)
    flag = inspect.Parameter("debug", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=Debug)
    sign(run, [*signature.parameters.values(), flag])
    return run


def sign(function: Any, parameters: list[inspect.Parameter]) -> None:
    """Give a function the parameters that Typer should see."""
    function.__signature__ = inspect.Signature(parameters)
    function.__annotations__ = {p.name: p.annotation for p in parameters}


def _closed_pipe(error: BaseException) -> bool:
    """Whether the error arose because the reader of standard output has gone.

    The error alone cannot tell. Windows reports a closed pipe as EINVAL, which has many other causes,
    and the pipe that broke may be another one. So this tries to write a line end.
    """
    codes = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
    if not isinstance(error, OSError) or error.errno not in codes or error.filename is not None:
        return False
    try:
        descriptor = sys.stdout.fileno()
        if not stat.S_ISREG(os.fstat(descriptor).st_mode):
            os.write(descriptor, b"\n")
    except OSError as again:
        return again.errno in codes
    return False


def _explain(error: BaseException) -> tuple[int, str]:
    if isinstance(error, KeyboardInterrupt):
        return 130, "Interrupted."
    if isinstance(error, InputError | RunError):
        return 2 if isinstance(error, InputError) else 1, str(error)
    if isinstance(error, OSError | MemoryError):
        return 1, f"The run failed: {str(error) or 'out of memory'}"
    return 1, f"The run failed: {type(error).__name__}: {error}. Use --debug to see where."


def _leave(status: int) -> NoReturn:
    """Exit at once, since files are closed and a normal exit would wait for threads busy in a library."""
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(status)
