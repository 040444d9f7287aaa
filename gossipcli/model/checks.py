"""The arguments of the public functions, checked as a config's values are."""

from collections.abc import Iterable, Mapping

import numpy as np

from ..errors import InputError, suggest
from ..labels import labels_of
from ..numerics.arrays import Real
from .arrays import STRATEGIES, ByStrategy, Share
from .gossip import Gossip
from .norms import Game
from .ranges import MIX_DUST
from .ranges import number as number

_ROUNDING = 1e-9


def word(name: str, given: object, known: Iterable[str]) -> str:
    for each in known:
        if each.casefold() == str(given).strip().casefold():
            return each
    raise InputError(f"{name} is {given!r}; {suggest(str(given), known)}")


def game(given: Game) -> Game:
    if not isinstance(given, Game):
        raise InputError(f'game is {given!r}, but must be a Game, such as Game.named("SJ")')
    return Game(**{name: number(name, value) for name, value in given._asdict().items()})


def gossip(given: Gossip) -> Gossip:
    if not isinstance(given, Gossip):
        raise InputError(f"gossip is {given!r}, but must be a Gossip, such as peers(0.4) or one_source(0.5)")
    try:
        held = Gossip(*(np.asarray(value, float) for value in given))
    except (TypeError, ValueError):
        raise InputError(
            f"gossip is {given!r}, whose coefficients must be numbers or arrays of them"
        ) from None
    broadcast(**held._asdict())
    for name, value in held._asdict().items():
        outside = (value < -_ROUNDING) | (value > 1 + _ROUNDING)
        if np.any(outside):
            raise InputError(f"gossip's {name} is {np.asarray(value)[outside][0]}, but lies from 0 to 1")
    total = np.asarray(held.up + held.down + held.kept)
    if np.any(wrong := np.abs(total - 1) > _ROUNDING):
        raise InputError(f"gossip's up + down + kept is {total[wrong][0]:g}, but must be 1")
    for r in (Share(0.0, 1.0), Share(0.5, 0.5), Share(1.0, 0.0)):
        mean = held.mean(r)
        if np.any(held.disagreement(r, r.good * r.bad) > mean.good * mean.bad + _ROUNDING):
            raise InputError(
                "gossip leaves more disagreement than independent views could have; "
                "lower private, split_bad or split_good"
            )
    return given


def noise_and_size(noise: object, N: object) -> tuple[Real, Real]:
    checked, size = number("noise", noise), number("N", N)
    broadcast(noise=checked, N=size)
    if np.any(checked >= size):
        raise InputError("noise is too large for N: the probability noise/N of a flip must be below 1")
    return checked, size


def mix(given: object) -> ByStrategy:
    frequencies = [
        number(name, frequency) for name, frequency in zip(STRATEGIES, _three_frequencies(given), strict=True)
    ]
    broadcast(**dict(zip(STRATEGIES, frequencies, strict=True)))
    total = np.asarray(sum(frequencies))
    wrong = np.abs(total - 1) > MIX_DUST
    if wrong.any():
        raise InputError(f"mix sums to {total[wrong][0]}, but must sum to 1")
    return ByStrategy(*frequencies)


def _three_frequencies(given: object) -> list[object]:
    """The three frequencies, by their labels if they have any, and else as ALLC, ALLD, DISC."""
    labels = [str(label) for label in getattr(given, "columns", ())] or labels_of(given)
    names = [label.strip().lower().removeprefix("f_").removeprefix("x_") for label in labels]
    if isinstance(given, Mapping) or set(names) & set(STRATEGIES):
        members = given if isinstance(given, tuple) else [given[label] for label in labels]  # type: ignore[index]
        known = (word("a label of mix", name, STRATEGIES) for name in names)
        by_name = dict(zip(known, members, strict=True))
        frequencies = [by_name.get(name, 0.0) for name in STRATEGIES]
    else:
        frequencies = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(frequencies) != 3:
        raise InputError(f"mix is {given!r}, but needs three frequencies: of ALLC, ALLD and DISC")
    if (
        all(isinstance(frequency, int | float | np.number) for frequency in frequencies)
        and sum(frequencies) == 100
    ):
        meant = tuple(float(frequency) / 100 for frequency in frequencies)
        raise InputError(f"mix sums to 100, but must sum to 1; write {meant}")
    return frequencies


def broadcast(**values: Real) -> None:
    shapes = {name: np.shape(value) for name, value in values.items() if np.ndim(value)}
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"these arrays have shapes that do not broadcast together: {listed}") from None
