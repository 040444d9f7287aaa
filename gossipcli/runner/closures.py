"""Choices that a result rests on, though the user may not have made them: a closure, and a shared norm."""

import numpy as np

from ..config.sweep import Sweep
from ..model.reputations import CLOSURES
from ..solvers.framework.norms_in_play import full_name, shared_norm_note, types_without_a_norm

_SAMPLE = 500


def caveat(sweep: Sweep) -> str | None:
    """What to say about these choices once the sweep is written, if anything."""
    return " ".join(filter(None, (_shared_norm(sweep), _closure(sweep)))) or None


def _shared_norm(sweep: Sweep) -> str | None:
    """A note that names the default norm, for a sweep in which only some types have their own."""
    spans = [grid.span for grid in sweep.grids if types_without_a_norm(grid.span.model)]
    if not spans:
        return None
    types = list(dict.fromkeys(name for span in spans for name in types_without_a_norm(span.model)))
    norms = {str(norm) for span in spans for norm in span.distinct("norm")}
    if len(norms) == 1 and "custom" not in norms:
        return shared_norm_note(types, full_name(norms.pop()))
    return shared_norm_note(types, "the norm that each row gives")


def _closure(sweep: Sweep) -> str | None:
    """A note on the closure (the approximation used under noise), for a noisy sweep that uses just one."""
    noisy = [grid for grid in sweep.grids if "closure" in grid.span and grid.span.most("noise") > 0]
    used = {str(closure) for grid in noisy for closure in grid.span.distinct("closure")}
    if len(used) != 1:
        return None
    if sweep.beyond:
        return "With noise, these rows use the closure `agents`, as simulations and all further theories do."
    note = f"With noise the answer depends on the closure; these rows use `{min(used)}`."
    verdict = sweep.solver.verdict
    if verdict is None:
        return note
    differing, tried = dict.fromkeys(sorted(CLOSURES.keys() - used), 0), 0
    for grid in noisy[:: -(-len(noisy) // 8)]:
        # Steps of the golden ratio fall evenly on every axis.
        scattered = (np.arange(_SAMPLE) * 0.6180339887498949 % 1 * grid.size).astype(int)
        points = grid.sample(scattered if grid.size > _SAMPLE else np.arange(grid.size))
        own = verdict(sweep.solver.rows(points))
        for closure in differing:
            other = points.but(closure=closure)
            differing[closure] += int((verdict(sweep.solver.rows(other)) != own).sum())
        tried += points.size
    counts = " and ".join(f"`{closure}` at {n}" for closure, n in differing.items() if n)
    return (
        f"{note} The qualitative result differs under another closure: {counts} of {tried} points tried."
        if counts
        else note
    )
