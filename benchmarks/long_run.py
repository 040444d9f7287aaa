"""The stationary distribution, against EGTtools and a sparse LU. Times are of the processor, on one core."""

import time
import warnings
from contextlib import contextmanager

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_limits

from gossipcli.dynamics.elimination import stationary_distribution
from gossipcli.dynamics.fermi_rule import by_mean_payoffs
from gossipcli.dynamics.lattice import lattice_of
from gossipcli.dynamics.stationary import transition_rates
from gossipcli.model.arrays import ByStrategy
from tests import paper
from tests.helpers import GOSSIP, model_of, solve, write_config

from .timing import usage

POINTS = 200  # of a sweep


@contextmanager
def processor_time():
    """Gives a list, which holds the seconds afterwards."""
    seconds, began = [], time.process_time()
    with threadpool_limits(1):
        yield seconds
    seconds.append(time.process_time() - began)


def rates_of(N, tau, omega, mutation):
    model = model_of(paper.Point(tau=tau))
    imitation = by_mean_payoffs(lambda f: np.array(model.relative_payoffs(ByStrategy(*f.T))).T, N, omega)
    return transition_rates(imitation, N, 3, mutation)


def generator_of(rates, N):
    """With a column for each state that is left, so that the distribution is in its null space."""
    neighbours = lattice_of(N, 3).neighbours
    leaving = np.repeat(np.arange(len(rates)), rates.shape[1])
    flows = sparse.csc_matrix((rates.ravel(), (neighbours.ravel(), leaving)))
    return sparse.csc_matrix(flows - sparse.diags(rates.sum(axis=1)))


def share_of_disc(probability, N):
    return probability @ lattice_of(N, 3).counts[2] / N


def against_egttools():
    """a point at N = 100 in a sweep, against EGTtools' calculate_stationary_distribution on its chain"""
    solve("stationary", N=5, tau=1, mutation=0.01)  # compile
    with processor_time() as whole:
        solve("stationary", N=100, tau=np.linspace(0, 1, POINTS).tolist(), mutation=1e-3, jobs=1)
    ours = whole[0] / POINTS
    yield f"a point, with its payoffs: {1000 * ours:.1f} ms"
    try:
        from egttools.utils import calculate_stationary_distribution
    except ImportError:
        yield "EGTtools is not installed: pip install '.[bench]'"
        return
    rates = rates_of(100, tau=0.4, omega=1, mutation=1e-3)
    matrix = np.eye(len(rates)) + generator_of(rates, 100).toarray()
    with processor_time() as theirs, warnings.catch_warnings(action="ignore"):
        probability = calculate_stationary_distribution(matrix)
    gap = np.abs(probability - stationary_distribution(rates, 100, 3)).sum()
    yield f"EGTtools, given the matrix: {theirs[0]:.0f} s, so ours is {theirs[0] / ours:.0f} times as fast"
    yield f"the two distributions differ by {gap:.1g} in all"


def by_sparse_lu(generator, pinned):
    """The usual way: one state gets the weight 1, and its balance equation is dropped."""
    others = np.delete(np.arange(generator.shape[0]), pinned)
    equations = generator[others]
    lu = splu(equations[:, others].tocsc(), "MMD_AT_PLUS_A")
    weights = np.insert(lu.solve(-equations[:, [pinned]].toarray().ravel()), pinned, 1)
    return weights / weights.sum()


def against_sparse_lu():
    """the elimination alone, against SciPy's sparse LU, with the mean frequency of DISC that each finds"""
    solve("stationary", N=5, tau=1, mutation=0.01)  # compile
    for N, tau, omega, mutation in (
        (100, 0.4, 1, 1e-3),
        (100, 0.6, 5, 1e-4),
        (100, 0.3, 5, 1e-4),
        (400, 0.4, 1, 1e-4),
    ):
        rates = rates_of(N, tau, omega, mutation)
        generator = generator_of(rates, N)
        stationary_distribution(rates, N, 3)  # a sweep orders the states only once
        with processor_time() as ours:
            exact = stationary_distribution(rates, N, 3)
        with processor_time() as theirs:
            found = [by_sparse_lu(generator, pinned) for pinned in (0, N, len(rates) - 1)]
        shares = ", ".join(f"{share_of_disc(each, N):.4f}" for each in found)
        yield (
            f"N = {N}, τ = {tau}, ω = {omega}, mutation {mutation:g}: "
            f"{ours[0]:.3f} s for {share_of_disc(exact, N):.4f}; "
            f"the LU {theirs[0] / 3:.3f} s for {shares}, with DISC, ALLD or ALLC pinned"
        )


def largest():
    """one point, as a whole process"""
    solve("stationary", N=5, tau=1, mutation=0.01)  # compile
    for given in (
        {"N": 400},
        {"N": 1000},
        {"N": 1500},
        {"N": 1000, "omega": 100, "mutation": 1e-12},
        {"N": 100, "payoffs": "spread"},
        {"N": 100, "norm": "L1"},
        {"N": 100, "types": ["SJ", "SS", "ALLD"]},
    ):
        config = write_config("long.yaml", "stationary", **{"tau": 0.4, "mutation": 1e-4} | given)
        seconds, megabytes = usage([*GOSSIP, "sweep", config, "--force", "--jobs", "1"])
        yield f"{given}: {seconds:.1f} s, {megabytes:.0f} MB"
