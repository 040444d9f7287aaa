"""Trajectories of the replicator dynamics."""

import numpy as np

from ..analysis import outcomes
from ..analysis.corners import Corners
from ..dynamics.trajectories import replicate, replicate_with
from ..model.arrays import ByStrategy
from ..model.payoffs import equilibrium
from ..numerics.arrays import Array, take
from ..spec.points import Points
from ..theories.theory import Problem
from .framework.on_theories import Method
from .framework.solver import COOPERATION, FREQUENCIES, MEAN_FIELD, Rows, by_type, flatten

_SOLVES = 300  # of the theory, for a usual trajectory
_ON_THE_WAY = np.append(0, 2.0 ** np.arange(-2, 12))  # times at which diagnostics are taken


def _paper(p: Points) -> Rows:
    first, system = p.label(p.besides("eta"))
    times, time = np.unique(p.each("eta"), return_inverse=True)
    systems = p.take(first)
    paths = replicate(systems.model.mean_field(systems["closure"]), systems.mixes().T, times)
    x = ByStrategy(*paths[time, :, system].T)
    found = equilibrium(p.model.game.second_order, p.model.gossip, x, p["closure"])
    return flatten({"x": x, "cooperation": found.cooperation})


def _general(p: Points, problem: Problem) -> Rows:
    """A row has the diagnostics of its own composition, and of those that its trajectory passed through."""
    first, system = p.label(p.besides("eta"))
    eta, problem = p.each("eta"), problem.asking(solves=_SOLVES)
    passed = _ON_THE_WAY[eta.max() >= _ON_THE_WAY] if problem.theory.diagnostics else np.zeros(0)
    times = np.union1d(eta, passed)
    paths = _paths(take(problem, first), p.mixes()[first], times)

    x = paths[np.searchsorted(times, eta), system]
    found = problem.solve(x)
    diagnostics = outcomes.diagnostics(problem, x, found)
    if len(passed):
        mixes = paths[np.searchsorted(times, passed)].reshape(-1, x.shape[1])
        earlier = take(problem, np.tile(first, len(passed)))
        for key, diagnostic in outcomes.diagnostics(earlier, mixes, earlier.solve(mixes)).items():
            so_far = np.maximum.accumulate(diagnostic.reshape(len(passed), -1))
            diagnostics[key] = np.maximum(
                diagnostics[key], so_far[np.searchsorted(passed, eta, "right") - 1, system]
            )
    return by_type(p.type_names.names, x=x, cooperation=outcomes.mean(x, found.given)) | diagnostics


def _paths(problem: Problem, initial: Array, times: Array) -> Array:
    """Frequencies by time, system and type. Costly systems go one by one, since a batch shares its step."""
    if problem.theory.costly and problem.size > 1:
        each = [_paths(take(problem, [row]), initial[[row]], times) for row in range(problem.size)]
        return np.concatenate(each, axis=1)

    corners = Corners(problem)

    def payoffs(mixes: Array) -> Array:
        problem.request.check_halt()
        return corners.payoffs(np.arange(problem.size), mixes)

    scale = 1 + float(problem.model.game.bc.max())
    return replicate_with(payoffs, initial.T, times, scale).swapaxes(1, 2)


SOLVER = Method(_general, _paper, solves=lambda span: _SOLVES, evolves=True).solver(
    name="replicator",
    row="the replicator dynamics at one time `eta`, starting from `mix`",
    takes=(*MEAN_FIELD, "mix", "eta"),
    columns=(FREQUENCIES, COOPERATION),
    seconds=lambda span: 4e-4,
    reusable=False,
    along="eta",
    mix_is_initial=True,
    tolerance=1e-7,
)
