"""The stable windows by agent-based simulation: a coarse scan, and a local line at each change of sign.

Bisection on noisy values would give false digits. docs/numerics.md has the method.
"""

import math
from itertools import count, groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..spec.model import Model
from .simulated_fitness import DECISIVE, Effort, Estimate, Trial, is_twin
from .windows import Fading, Windows

_LONGEST = 1000.0  # τ
_CLEAR = 4  # standard errors from 0, beyond which a rough estimate settles a sign
_HALVINGS = 3  # of an interval of the scan in which a narrow window may hide
# How far to either side of a crossing its slope is taken, at the least and at the most:
_REACH_IN_LOG_TAU, _REACH_IN_Q = (0.25, 0.6), (0.08, 0.2)
_SLOPE_ERROR = 0.07  # the error wanted on either side, relative to the change between the two
_ROUGH = 2.5  # times the precision, for the runs that only find the place of a crossing
_MOST_STEPS = 4  # of that search


class End(NamedTuple):
    """An end of a stable window. Only one at which an invasion fitness crosses 0 has an error and a slope."""

    amount: float
    error: float = math.nan
    slope: float = math.nan


class Found(NamedTuple):
    """The stable windows that `search` found by simulation, and how far they can be trusted."""

    windows: Windows
    start: End  # of the first window
    longest: float  # the most gossip that was tried
    decided: bool
    capped: bool  # as in `Estimate`, for any of the runs
    too_short: bool


class _Verdict(NamedTuple):
    """At one amount of gossip: the invader that does best there, as far as the others had to be tried."""

    invader: str
    fitness: Estimate

    @property
    def sign(self) -> int:
        return self.fitness.sign()


def scanned(model: Model) -> list[float]:
    """The amounts of gossip that are scanned: Q in tenths, or τ in steps of a factor of about 2."""
    if model.transmission.by_source:
        return [tenths / 10 for tenths in range(11)]
    N, own = model.population.N, model.types[model.population.types.resident]
    slowest = 1.0 if model.structure is None else max(2 * model.structure.meeting_time / N, 1.0)
    slowest /= min(own.population.listen * own.population.speak, 1.0) or 1.0
    noise = own.transmission.noise
    longest = min(max(8 * slowest, 3 / noise if noise else 0), _LONGEST)
    shortest = 0.1 / max(N, noise)
    taus = np.geomspace(shortest, longest, 1 + math.ceil(math.log2(longest / shortest)))
    return sorted({_playable(model, float(f"{tau:.2g}")) for tau in taus})


def _playable(model: Model, amount: float) -> float:
    """The nearest amount that can be simulated exactly, since a gossip period has a whole number of steps."""
    if model.transmission.by_source:
        return round(amount, 6)
    N = model.population.N
    per_tau = N**3 / 2 if model.transmission.process == "moran" else N
    return float(max(round(float(f"{amount:.6g}") * per_tau), 1) / per_tau)


def search(model: Model, invaders: list[str], effort: Effort) -> Found:
    """Find the amounts of gossip at which the residents resist all these invaders. `model` has one point."""
    amounts, by_source = scanned(model), bool(model.transmission.by_source)
    if any(is_twin(model.with_amount(amounts[-1]), invader) for invader in invaders):
        return Found(Windows((), by_source), End(math.inf), math.nan, True, False, False)
    return _Search(model, invaders, effort).run(amounts)


class _Search:
    """The runs of one search, which are numbered so that no two share their random numbers."""

    def __init__(self, model: Model, invaders: list[str], effort: Effort) -> None:
        self.model, self.invaders, self.effort = model, list(invaders), effort
        self.by_source, self.numbers = bool(model.transmission.by_source), count(1)
        self.signs: dict[tuple[str, float], Estimate] = {}
        self.decided, self.capped, self.too_short = True, False, False

    def run(self, amounts: list[float]) -> Found:
        verdicts = {amount: self._verdict(amount) for amount in amounts}
        for _ in range(_HALVINGS):
            verdicts |= {amount: self._verdict(amount) for amount in self._hiding_places(verdicts)}
        amounts = sorted(verdicts)
        signs = [verdicts[amount].sign for amount in amounts]

        # One undecided sign between two opposite ones is only the crossing itself.
        padded = [0, *signs, 0]
        self.decided = all(sign or padded[i] * padded[i + 2] < 0 for i, sign in enumerate(signs))

        known = [i for i, sign in enumerate(signs) if sign]
        top, windows = Windows(by_source=self.by_source).top, []
        for sign, run in groupby(known, signs.__getitem__):
            inside = list(run)
            if sign < 0:
                below = [amounts[i] for i in known if i < inside[0]]
                above = [amounts[i] for i in known if i > inside[-1]]
                low, high = amounts[inside[0]], amounts[inside[-1]]
                start = End(0.0) if low == amounts[0] else self._end(low, below[-1:])
                end = End(top) if high == amounts[-1] else self._end(high, above[:1])
                windows.append((start, end))
        intervals = tuple((start.amount, end.amount) for start, end in windows)
        first = windows[0][0] if windows else End(math.inf)
        found = Windows(intervals, self.by_source)
        return Found(found, first, amounts[-1], self.decided, self.capped, self.too_short)

    def _trial(self, invader: str, amount: float) -> Trial:
        return Trial(self.model.with_amount(amount), invader, self.effort, next(self.numbers))

    def _noted(self, estimate: Estimate) -> Estimate:
        self.capped |= estimate.capped
        self.too_short |= estimate.too_short
        return estimate

    def _measure(self, invader: str, amount: float, precision: float) -> Estimate:
        return self._noted(self._trial(invader, amount).measure(max(precision, self.effort.precision)))

    def _sign(self, invader: str, amount: float) -> Estimate:
        """An invasion fitness, just precise enough to show its sign, or as precise as was asked for."""
        if (invader, amount) not in self.signs:
            trial = self._trial(invader, amount)
            found, wanted = trial.glance(), math.inf
            while not found.sign(_CLEAR) and not found.capped and wanted > self.effort.precision:
                wanted = max(found.error / 2, self.effort.precision)
                found = trial.measure(wanted)
            self.signs[invader, amount] = self._noted(found)
        return self.signs[invader, amount]

    def _verdict(self, amount: float) -> _Verdict:
        """One invader that grows settles it, so the one that last did so is tried first."""
        tried = []
        for invader in list(self.invaders):
            tried.append(_Verdict(invader, self._sign(invader, amount)))
            if tried[-1].sign > 0:
                self.invaders.sort(key=invader.__ne__)
                break
        return max(tried, key=lambda verdict: (verdict.sign, verdict.fitness.mean))

    def _hiding_places(self, verdicts: dict[float, _Verdict]) -> list[float]:
        """The middle of each interval that is unstable at both ends, but may hold a narrow window.

        That is where one invader takes over from another, or where an invasion fitness dips towards 0.
        """
        amounts = sorted(verdicts)
        suspect = []
        for low, high in pairwise(amounts):
            left, right = verdicts[low], verdicts[high]
            if left.sign > 0 and right.sign > 0 and left.invader != right.invader:
                suspect.append((low, high))
        for low, middle, high in zip(amounts, amounts[1:], amounts[2:], strict=False):
            before, dip, after = (verdicts[amount].fitness.mean for amount in (low, middle, high))
            if verdicts[middle].sign > 0 and dip < min(before, after) and 2 * dip < max(before, after):
                suspect += [(low, middle), (middle, high)]
        return sorted({_playable(self.model, (low + high) / 2) for low, high in suspect} - set(amounts))

    def _end(self, stable: float, unstable: list[float]) -> End:
        """A window's end, between its outermost stable amount and the next unstable one, if there is any."""
        if not unstable:  # beyond it, no sign is known
            return End(Fading(stable))
        growing = [name for name in self.invaders if self._sign(name, unstable[0]).sign() > 0]
        crossings = [self._crossing(name, stable, unstable[0]) for name in growing]
        return min(crossings, key=lambda end: abs(end.amount - stable))

    def _crossing(self, invader: str, stable: float, unstable: float) -> End:
        """Where one invasion fitness is 0, between two amounts at which it has opposite signs.

        Rough runs first find the place. A line is then laid through one precise run there, with the slope
        between two rough runs on either side. Curvature would shift a least-squares line through all three.
        """
        low, high = sorted((stable, unstable))
        at_low, at_high = (self._sign(invader, amount).mean for amount in (low, high))
        secant = (at_high - at_low) / (self._axis(high) - self._axis(low))

        def zero_of_line(amount: float, fitness: float, slope: float) -> float:
            place = self._axis(amount) - fitness / slope
            return self._amount(min(max(place, self._axis(low)), self._axis(high)))

        centre = _playable(self.model, zero_of_line(low, at_low, secant))
        for _ in range(_MOST_STEPS):
            slope, slope_error = self._slope(invader, centre, secant)
            is_clear = bool(slope * np.sign(secant) > DECISIVE * slope_error)
            slope = slope if is_clear else secant
            rough = self._measure(invader, centre, _ROUGH * self.effort.precision)
            centre = _playable(self.model, zero_of_line(centre, rough.mean, slope))
            if not rough.sign():
                break
        self.decided &= is_clear

        fitness = self._measure(invader, centre, self.effort.precision)
        root = zero_of_line(centre, fitness.mean, slope)
        error = math.hypot(fitness.error, fitness.mean * slope_error / slope) / abs(slope)
        stretch = 1.0 if self.by_source else root  # of the amount, for each unit of the axis
        return End(root, error * stretch, slope / stretch)

    def _slope(self, invader: str, centre: float, expected: float) -> tuple[float, float]:
        """The slope of an invasion fitness along `_axis` around this amount, and its standard error."""
        least, most = _REACH_IN_Q if self.by_source else _REACH_IN_LOG_TAU
        # A flat fitness needs a longer baseline to rise above its error.
        reach = min(max(5 * self.effort.precision / abs(expected), least), most)
        low, high = (_playable(self.model, self._amount(self._axis(centre) + by)) for by in (-reach, reach))
        if low == high:  # gossip comes in steps that are longer than the reach
            high = _playable(self.model, 2 * centre)
        width = self._axis(high) - self._axis(low)
        precision = _SLOPE_ERROR * abs(expected) * width
        left, right = (self._measure(invader, amount, precision) for amount in (low, high))
        return (right.mean - left.mean) / width, math.hypot(left.error, right.error) / width

    def _axis(self, amount: float) -> float:
        """The scale on which an invasion fitness is taken to be straight: Q, or the logarithm of τ."""
        return amount if self.by_source else math.log(amount)

    def _amount(self, place: float) -> float:
        """The amount of gossip at a place on `_axis`."""
        return min(max(place, 0.0), 1.0) if self.by_source else math.exp(place)
