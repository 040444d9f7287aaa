"""The colours of a whole picture, chosen so that a series looks the same in every panel."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.colors import to_rgba_array

from ..spec.types import FULL_NAMES
from . import style
from .labels import Key

MOST_IN_LEGEND = 12  # more values of a number than this get a colour bar
_MOST_BY_COLOR = 4
_ALIKE = 0.2  # colours that are nearer than this in RGB would be taken for one another
_SYNONYMS = {"L3": "SS", "L6": "SJ"} | FULL_NAMES


class Palette:
    """A default colour for each key of a picture's series.

    A norm or one of the paper's strategies has its fixed colour. Three or more values of one number run
    through a colour map in their order. Any other key takes the next colour that is still free.
    """

    def __init__(self, keys_of_panels: Iterable[Sequence[Key]]) -> None:
        self.colors: dict[Key, str] = {}  # of all keys but those that a colour map colours
        self.fixed: set[Key] = set()  # the keys that name a norm or a strategy
        self.position: dict[Key, float] = {}  # on a colour map, from 0 to 1
        self.rank: dict[Key, int] = {}  # among the keys that it must be told from
        self.on_bar: dict[Key, tuple[float, float]] = {}  # the ends of a colour bar that replaces the legend
        self.crowded: set[Key] = set()  # the keys that are too many to tell apart by colour alone
        self.order: list[Key] = []  # for legends

        panels = [keys for keys in keys_of_panels if keys]
        groups = _groups(panels)
        for keys in groups:
            self.colors |= _fixed_colors(keys)
        self.fixed = set(self.colors)
        for keys in groups:
            self._add(keys, most_in_a_panel=max(len({*keys} & {*each}) for each in panels))

    def _add(self, keys: list[Key], most_in_a_panel: int) -> None:
        """Choose the colours of keys that must all be told apart."""
        is_number = len({_columns(key) for key in keys}) == 1 and all(
            len(key) == 1 and isinstance(key[0][1], np.number) for key in keys
        )
        if is_number:
            values = np.array([key[0][1] for key in keys], float)
            keys = [keys[i] for i in np.argsort(values)]
            if most_in_a_panel > MOST_IN_LEGEND and np.isfinite(values).all():
                self.on_bar |= dict.fromkeys(keys, (values.min(), values.max()))
        self.order += keys
        self.crowded |= set(keys) if len(keys) > _MOST_BY_COLOR else set()
        self.rank |= {key: rank for rank, key in enumerate(keys)}
        self.position |= zip(keys, np.linspace(0, 0.85, len(keys)).tolist(), strict=True)
        if is_number and len(keys) > 2:
            return

        wanting = [key for key in keys if key not in self.colors]
        free = _unlike(self.colors.values())
        if len(free) < len(wanting):  # other panels' colours must serve again
            free = _unlike(self.colors[key] for key in keys if key in self.colors)
        if len(free) >= len(wanting):
            self.colors |= zip(wanting, free, strict=False)


def fixed_color(name: object) -> str | None:
    """The colour of the norm or strategy that has this name, or None if it names neither."""
    word = str(name).upper().replace("_", "")
    return style.FIXED_COLORS.get(_SYNONYMS.get(word, word))


def _fixed_colors(keys: list[Key]) -> dict[Key, str]:
    """The colours of the keys that name a norm or strategy, unless several series would share one."""
    found = {key: color for key in keys for _, value in key[::-1] if (color := fixed_color(value))}
    are_apart = len(set(found.values())) == len(found)
    return {key: color for key, color in found.items() if len(key) == 1 or are_apart}


def _unlike(taken: Iterable[str]) -> list[str]:
    """The colours for series that resemble none of these."""
    others = to_rgba_array(list(taken))
    distances = np.linalg.norm(to_rgba_array(style.DISTINCT)[:, None] - others, axis=-1)
    return [color for color, row in zip(style.DISTINCT, distances, strict=True) if (row > _ALIKE).all()]


def _columns(key: Key) -> tuple[str, ...]:
    return tuple(column for column, _ in key)


def _groups(panels: list[Sequence[Key]]) -> list[list[Key]]:
    """The keys in groups to be told apart: those that are of the same columns, or meet in one panel."""
    groups: list[set[tuple[str, ...]]] = []
    for keys in panels:
        own = set(map(_columns, keys))
        groups = [group for group in groups if not group & own] + [own.union(*(g for g in groups if g & own))]
    every_key = list(dict.fromkeys(key for keys in panels for key in keys))
    found = [[key for key in every_key if _columns(key) in group] for group in groups]
    return sorted(found, key=lambda keys: every_key.index(keys[0]))
