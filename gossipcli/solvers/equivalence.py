"""The paper's equivalence between peer gossip of duration τ and consulting one source with probability Q."""

from ..model.gossip import consult_to_tau, tau_to_consult
from ..spec.points import Points
from ..spec.population import FINITE
from ..spec.transmission import AMOUNTS
from .framework.solver import Column, Rows, Solver


def solve(p: Points) -> Rows:
    if "tau" in p:
        return {"equivalent_tau": p["tau"], "equivalent_consult": tau_to_consult(p["tau"], p["N"])}
    return {"equivalent_tau": consult_to_tau(p["consult"], p["N"]), "equivalent_consult": p["consult"]}


SOLVER = Solver(
    name="equivalence",
    row="equivalent amounts of peer and single-source gossip, without noise",
    takes=(*AMOUNTS, *FINITE.parameters),
    columns=(
        Column("equivalent_tau", "duration τ of peer gossip that gives the same agreement"),
        Column("equivalent_consult", "probability Q of consulting one source that gives the same agreement"),
    ),
    solve=solve,
)
