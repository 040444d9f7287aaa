"""The totals that spreadsheets, pandas and R add to a table, which must not be read as a person."""

import numpy as np

from .ties import Ties

_WORDS = {"total", "totals", "grand total", "subtotal", "average", "gesamt", "gesamtergebnis", "summe"}
_WORDS_OR_NAMES = {"all", "(all)", "sum", "mean", "count", "overall", "totale", "totaal", "total général"}


def is_total(name: str) -> bool:
    """Whether this is a label for totals that is hardly anyone's name."""
    return name.casefold().rstrip(": ") in _WORDS


def may_be_total(name: str) -> bool:
    """Whether this is a label for totals, including those such as Sum that could be a name too."""
    return is_total(name) or name.casefold().rstrip(": ") in _WORDS_OR_NAMES


def refuse_totals(ties: Ties, last_row: str | None) -> None:
    """Refuse a table in which one person's ties sum up everyone else's, or warn if it may be an accident.

    The people checked are those with a name such as Total, and the one in a matrix's `last_row`.
    """
    for name, person in ties.people.items():
        if name != last_row and not may_be_total(name):
            continue
        margins = _Margins(ties, person)
        if margins.are_surely_totals() or (may_be_total(name) and margins.fit_a_total()):
            raise ties.reading.error(
                None, f"{name[:40]!r} holds the totals of the others, so it is no person; remove any total"
            )
        if margins.are_possibly_totals():
            ties.reading.warn(
                f"{name[:40]!r} is read as a person, though its ties are the sums of the others'; "
                "remove it if it is a total"
            )


class _Margins:
    """One person's row and column of the matrix of weights, beside the sums of everyone else's."""

    def __init__(self, ties: Ties, person: int) -> None:
        source, target = np.array(ties.sources), np.array(ties.targets)
        weight = np.nan_to_num(np.array(ties.weights))
        is_inner = (source != person) & (target != person) & (weight != 0)

        def by_other(end: np.ndarray, chosen: np.ndarray) -> np.ndarray:
            return np.delete(np.bincount(end[chosen], weight[chosen], len(ties.people)), person)

        # Each of these has a line for the rows, and one for the columns.
        self.own = np.array([by_other(source, target == person), by_other(target, source == person)])
        self.sums = np.array([by_other(source, is_inner), by_other(target, is_inner)])
        self.terms = np.array([np.bincount(end[is_inner]).max(initial=0) for end in (source, target)])
        self.add_up = _are_close(self.own, self.sums).all(axis=1) & (self.terms > 0)

        self.others = len(ties.people) - 1
        self.corner = weight[(source == person) & (target == person)].sum()
        self.has_grand_total = self.corner > 0 and bool(_are_close(self.corner, self.sums[0].sum()))
        self.is_diagonal_full = np.count_nonzero(is_inner & (source == target)) >= self.others
        self.different_sums = len(np.unique(self.sums[self.sums > 0]))

    def are_surely_totals(self) -> bool:
        """Whether the numbers agree too well for an accident, whatever the person is called."""
        is_telling = self.different_sums > 2 or self.has_grand_total
        return bool(self.add_up.all()) and self.others > 2 and is_telling

    def are_possibly_totals(self) -> bool:
        """Whether the numbers agree, and not only because all ties are alike, as in a triangle."""
        is_telling = self.different_sums > 1 or self.has_grand_total
        return bool(self.add_up.all()) and self.others > 1 and is_telling

    def fit_a_total(self) -> bool:
        """Whether the numbers bear out a name such as Total."""
        are_sums = (self.add_up & (self.terms > 1)).any() or self.are_possibly_totals()
        # Means, as in a pivot table, fill the corner and stand beside every row and column that has a tie.
        is_beside_all = ((self.own != 0) == (self.sums != 0)).all()
        are_means = is_beside_all and self.corner > 0 and not self.is_diagonal_full
        is_grand_total = self.has_grand_total and (self.add_up.all() or not self.own.any())
        return bool(are_sums or are_means or is_grand_total)


def _are_close(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Whether sums are equal, allowing for cells that were rounded when they were written."""
    return np.asarray(np.isclose(one, other, rtol=0.01, atol=0))
