"""The two ways in which a command can go wrong."""

from collections.abc import Iterable

_R_BOOLEANS = {"false": "N", "no": "N", "true": "y", "yes": "y"}


class InputError(ValueError):
    """Bad input, found before any work starts. The message names the cause. The command exits with 2.

    >>> try:
    ...     gossipcli.sweep({"solver": "threshold", "params": {"ua": 2}})
    ... except gossipcli.InputError as error:
    ...     print(error)
    config.params.ua: ua is 2, but an error rate lies between 0 and 0.5
    """


class Refusal(InputError):
    """Values that are each allowed but do not go together. The config reader adds their lines."""

    def __init__(self, message: str, *names: str) -> None:
        super().__init__(message)
        self.names = names


class RunError(RuntimeError):
    """The work started and failed: a point has no answer, or a disk is full. The command exits with 1.

    >>> issubclass(gossipcli.RunError, RuntimeError)
    True
    """


class PointError(RunError):
    """One point of a sweep cannot be solved, and would fail again."""


def suggest(word: str, known: Iterable[str], aliases: Iterable[str] = ()) -> str:
    """The end of a message about an unknown name: the nearest right one, or else all of them."""
    import difflib

    names = {name.casefold(): name for name in known}
    if (meant := _R_BOOLEANS.get(word.casefold())) and meant.casefold() in names:
        return f"R reads a bare {meant} in YAML as {word.upper()}; write '{meant}' here, in quotes"
    spellings = {alias.casefold(): alias for alias in aliases} | names
    near = difflib.get_close_matches(word.casefold()[:80], spellings, n=1)
    return f'did you mean "{spellings[near[0]]}"?' if near else f"choose from {', '.join(names.values())}"
