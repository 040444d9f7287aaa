"""The two ways in which a command can go wrong."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input, found before any work starts. Exit status 2."""


class RunError(RuntimeError):
    """The work started and failed. Exit status 1."""


def suggest(word: str, known: Iterable[str], aliases: Iterable[str] = ()) -> str:
    """The end of a message about an unknown name: the nearest right one, or else all of them."""
    import difflib

    names = {name.casefold(): name for name in known}
    spellings = {alias.casefold(): alias for alias in aliases} | names
    near = difflib.get_close_matches(word.casefold()[:80], spellings, n=1)
    return f'did you mean "{spellings[near[0]]}"?' if near else f"choose from {', '.join(names.values())}"
