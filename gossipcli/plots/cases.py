"""Cases that tie one parameter in different ways, which a plot must tell apart."""

from dataclasses import replace

import numpy as np

from ..config.sweep import Sweep
from ..numerics.arrays import Array
from .frame import Frame, tie_column


def with_cases(frame: Frame, sweep: Sweep) -> Frame:
    """The frame with a further parameter, in words such as "ue = 3*ua", for each tie that differs by case.

    If the rows cannot be traced to their cases, the tied parameter's own values tell series apart.
    """
    for name in [name for name in frame.columns if name in sweep.types]:
        key = sweep.key_of(name)
        if len({grid.ties.get(key) for grid in sweep.grids}) == 1:
            continue
        parameters, words = list(frame.parameters), _ties_in_words(frame, sweep, name)
        if words is None:
            parameters += [name] * (name not in parameters)
        else:
            place = parameters.index(name) if name in parameters else len(parameters)
            parameters.insert(place, tie_column(name))
            frame = replace(frame, columns=frame.columns | {tie_column(name): words})
        frame = replace(frame, parameters=tuple(parameters))
    return frame


def _ties_in_words(frame: Frame, sweep: Sweep, name: str) -> Array | None:
    """Each row's tie, or its value if it has none. None unless the table has one row a point, in order."""
    if len(frame) != sweep.rows:
        return None
    words, start = [], 0
    for grid in sweep.grids:
        size = grid.size // grid.replicates if sweep.solver.summarise else grid.size
        own = frame.take(np.arange(start, start + size))
        start += size
        if (tie := grid.ties.get(sweep.key_of(name))) is None:
            words += [f"{name} = {value:.12g}" for value in own[name].astype(float)]
            continue
        (expression,) = tie.expressions
        if not all(source in own for source in expression.names):
            return None
        expected = expression.compute(own.columns).values
        if not np.allclose(own[name].astype(float), expected, rtol=1e-9, atol=1e-12, equal_nan=True):
            return None  # a script has reordered the rows
        words += [f"{name} = {expression.text}"] * size
    return np.array(words, object)
