"""The two ways in which a command can go wrong."""

from collections.abc import Iterable

_R_BOOLEANS = {"false": "N", "no": "N", "true": "y", "yes": "y"}
_ALIKE = 0.8  # by difflib's measure. Its default of 0.6 takes "cooperation" for "generations".


class InputError(ValueError):
    """A config, a file or an argument is invalid, so nothing was computed.

    The message says where the mistake is and names its cause. The command line exits with the status 2.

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
    """A computation started and then failed, as when an iteration does not converge or a disk is full.

    The message names the cause. The command line exits with the status 1.

    >>> issubclass(gossipcli.RunError, RuntimeError)
    True
    """


class PointError(RunError):
    """One point of a sweep cannot be solved, and would fail again."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name that this word is a misspelling of, if there is one."""
    import difflib

    typed, names = word.casefold()[:80], {name.casefold(): name for name in known}
    near = difflib.get_close_matches(typed, names, n=1, cutoff=_ALIKE)
    near += [name for name in names if _one_slip_apart(typed, name)]
    return names[near[0]] if near else None


def _one_slip_apart(word: str, other: str) -> bool:
    """One wrong letter or two swapped ones, which in a short word are too much for difflib's measure."""
    if len(word) != len(other) or len(word) < 3:
        return False
    wrong = [i for i in range(len(word)) if word[i] != other[i]]
    swapped = len(wrong) == 2 and wrong[1] == wrong[0] + 1 and sorted(word) == sorted(other)
    return len(wrong) == 1 or swapped


def suggest(word: str, known: Iterable[str], aliases: Iterable[str] = (), otherwise: str = "") -> str:
    """The end of a message about an unknown name: the nearest known one, `otherwise`, or all of them."""
    names = {name.casefold(): name for name in known}
    if (meant := _R_BOOLEANS.get(word.casefold())) and meant.casefold() in names:
        return f"R reads a bare {meant} in YAML as {word.upper()}; write '{meant}' here, in quotes"
    near = nearest(word, [*aliases, *names.values()])
    return f'did you mean "{near}"?' if near else otherwise or f"choose from {', '.join(names.values())}"
