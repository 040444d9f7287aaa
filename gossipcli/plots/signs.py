"""What dashes stand for, which is decided for a whole picture so that they have one meaning in it."""

from collections.abc import Sequence
from typing import Any

from . import style
from .labels import Key
from .layer import Layer, Series

_FOR_ANY_BC = {"bc_min", "bc_max"}  # results that do not depend on b/c, although `stable` does


def shows_stability(layer: Layer, s: Series) -> bool:
    """Whether a series is a line with unstable parts, which are drawn apart from its stable ones."""
    spec, frame = layer.spec, s.frame
    if spec["kind"] != "line" or "stable" not in frame or layer.is_boundary or spec.keys() & {"data", "dash"}:
        return False
    return (
        not _FOR_ANY_BC & {*frame.sources(spec["x"]), *frame.sources(s.y)} and not frame.true("stable").all()
    )


class Dashes:
    """Dashes show the user's `style` and `dash`, or else instability, or else they set colours apart."""

    def __init__(self, drawn: Sequence[tuple[Layer, list[Series]]]) -> None:
        lines = [(layer, series) for layer, series in drawn if layer.spec["kind"] != "points"]
        is_styled = any(s.style for _, series in lines for s in series)
        chosen = {layer.spec["dash"] for layer, _ in lines if "dash" in layer.spec}
        has_unstable = any(shows_stability(layer, s) for layer, series in lines for s in series)
        has_reference = any(layer.spec["kind"] in ("hline", "vline") for layer, _ in lines)

        self.mean_unstable = has_unstable and not is_styled and "dashed" not in chosen
        self.are_free = not (has_unstable or is_styled or chosen or has_reference)
        is_taken = self.mean_unstable or is_styled or "dashed" in chosen
        self.of_references: Any = style.SPARSE_DOTS if is_taken else "dashed"

        # For each key of `style`, the number of its dash or marker. Each set of columns starts anew.
        self.index: dict[Key, int] = {}
        seen: dict[tuple[str, ...], int] = {}
        for key in dict.fromkeys(s.style for _, series in drawn for s in series if s.style):
            columns = tuple(column for column, _ in key)
            seen[columns] = seen.get(columns, -1) + 1
            self.index[key] = seen[columns] % len(style.DASHES)
