"""An example of a new solver. See docs/extending.md.

`general` gets a block of points that share one theory. `beyond=True` says that the solver has only the
closure `agents`. To offer the paper's other closures, give `Method` a second function on the closed forms.
"""

from gossipcli.analysis import outcomes
from gossipcli.solvers.framework.on_theories import Method
from gossipcli.solvers.framework.solver import MEAN_FIELD, Column, Rows
from gossipcli.spec.points import Points
from gossipcli.theories.theory import Problem


def general(p: Points, problem: Problem) -> Rows:
    mix = p.mixes()
    found = problem.solve(mix)
    payoffs = outcomes.payoffs(problem, found)
    return {
        "advantage": payoffs.max(axis=1) - payoffs.min(axis=1),
        **outcomes.diagnostics(problem, mix, found),
    }


SOLVER = Method(general).solver(
    name="advantage",
    row="the advantage of the fittest type at one composition",
    takes=(*MEAN_FIELD, "mix"),
    columns=(Column("advantage", "the highest mean payoff less the lowest"),),
    beyond=True,
)
