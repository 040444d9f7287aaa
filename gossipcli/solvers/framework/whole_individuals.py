"""The warning for a `mix` that N whole individuals cannot come close to."""

import numpy as np

from ...numerics.apportionment import head_counts
from ...spec.points import Points

_MOST_MOVED = 0.02  # by how much rounding may move a frequency without a warning
_DUST = 1e-9


def rounding_warnings(points: Points) -> list[str]:
    """At most one warning, if rounding to whole individuals removes a type or moves a frequency far.

    It names the worst case, where a type that is removed counts for more than any move.
    """
    type_names = points.type_names
    columns = np.broadcast_arrays(points["N"], *(points[name] for name in type_names.mix_columns))
    N, *frequencies = (np.ravel(column) for column in columns)
    asked = np.array(frequencies)  # by type and setting
    counts = head_counts(frequencies, N)  # type: ignore[arg-type]  # it broadcasts over N too
    moved = np.abs(counts / N - asked).max(axis=0)
    removed = (counts == 0) & (asked > _DUST)
    is_far = removed.any(axis=0) | (moved > _MOST_MOVED + _DUST)
    if not is_far.any():
        return []

    worst = np.argmax(removed.any(axis=0) + moved)
    mix = ", ".join(f"{frequency:.4g}" for frequency in asked[:, worst])
    played = ", ".join(f"{n} {name}" for n, name in zip(counts[:, worst], type_names.names, strict=True))
    if missing := [
        name for name, is_gone in zip(type_names.names, removed[:, worst], strict=True) if is_gone
    ]:
        effect = f"leaves out {' and '.join(missing)}"
    else:
        effect = f"moves a frequency by {moved[worst]:.2g}"
    others = " Other points of the sweep are rounded too." if is_far.sum() > 1 else ""
    return [
        f"at N = {int(N[worst])}, the mix ({mix}) is played as {played}, which {effect}; the columns f_* "
        f"show the mix as it was given. Give frequencies that are multiples of 1/N, or raise N.{others}"
    ]
