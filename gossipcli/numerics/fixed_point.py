"""The fixed point that damped iteration, x → (x + step(x))/2, converges to, for many systems at once.

SciPy's `anderson` solves one system, and may end at a fixed point that damped iteration never reaches.
"""

from collections.abc import Callable

import numpy as np

from ..errors import RunError
from .arrays import Array

Step = Callable[[Array, Array], Array]  # (a state in each row, the systems that they belong to) → next states

_MEMORY = 6
_ANDERSON_STEPS = 80
_IMPLICIT_STEPS = 200
_SMALL = 200  # numbers in a state, up to which its Jacobian is cheap
_KRYLOV = 8  # directions in which a large system's step is probed for its dominant eigenvalues
_AT_ONCE = 128  # states in a step, if few systems would waste the call
_DAMPED_STEPS = (2_000, 30_000)  # damped steps, before the first try at Anderson steps and before the second


class NotSettled(RunError):
    """An iteration has not converged."""


def fixed_point(
    step: Step,
    start: Array,
    tolerance: float,
    anderson_from: float,
    bounds: tuple[float, float] = (0.0, 1.0),
    watch: Callable[[float], None] = lambda residual: None,
) -> Array:
    """Damped steps choose the fixed point. From the residual `anderson_from`, Anderson steps reach it."""
    x, systems = start.copy(), np.arange(len(start))
    for most in _DAMPED_STEPS:
        with np.errstate(over="ignore", invalid="ignore"):  # a system that diverges is reported below
            if anderson_from < np.inf:
                _damped_steps(step, x, systems, anderson_from, most)
            systems = _anderson_steps(step, x, systems, tolerance, bounds, watch)
            if len(systems) and anderson_from < np.inf and x.shape[1] <= _SMALL:
                systems = _implicit_steps(step, x, systems, tolerance)
        if not len(systems):
            return x
        anderson_from = min(anderson_from, 1.0) / 1000
    residual = np.abs(step(x[systems], systems) - x[systems]).max()
    how = f"they still move by {residual:.1g}" if np.isfinite(residual) else "the iteration diverges"
    raise NotSettled(
        f"reputations have not settled ({how}); larger error rates settle sooner, "
        "and the solver measure simulates the model"
    )


def attractor(
    step: Step,
    start: Array,
    tolerance: float,
    anderson_from: float,
    bounds: tuple[float, float] = (0.0, 1.0),
    dense: bool = True,
) -> tuple[Array, Array]:
    """`fixed_point`, with the eigenvalues of the step there. Unless `dense`, only the largest are estimated.

    Damped steps also slow down near a saddle between two attractors, and an Anderson step then lands on the
    saddle. Such systems take damped steps all the way.
    """
    x = fixed_point(step, start, tolerance, anderson_from, bounds)
    found = _multipliers(step, x, dense).astype(complex)
    repelled = np.flatnonzero((found.real > 1 + 1e-6).any(axis=1))
    if len(repelled):

        def their_step(state: Array, systems: Array) -> Array:
            return step(state, repelled[systems])

        x[repelled] = fixed_point(their_step, start[repelled], tolerance, tolerance, bounds)
        found[repelled] = _multipliers(their_step, x[repelled], dense)
    return x, found


def _damped_steps(step: Step, x: Array, systems: Array, until: float, most: int) -> None:
    state = x[systems]
    for _ in range(most):
        residual = step(state, systems) - state
        state += residual / 2
        going = np.abs(residual).max(axis=1) > until
        if not going.all():
            x[systems] = state
            systems, state = systems[going], state[going]
            if not len(systems):
                return
    x[systems] = state


def _anderson_steps(
    step: Step,
    x: Array,
    systems: Array,
    tolerance: float,
    bounds: tuple[float, float],
    watch: Callable[[float], None],
) -> Array:
    """Anderson mixing (1965, J. ACM 12, 547). Returns the systems that it failed on, and left alone."""
    state = x[systems]
    # The differences between one turn's image or residual and the next's.
    moves, changes = np.zeros((2, len(state), _MEMORY, x.shape[1]))
    previous: list[Array] = []
    for turn in range(_ANDERSON_STEPS):
        image = step(state, systems)
        residual = image - state
        size = np.abs(residual).max(axis=1)
        watch(float(size.max()))
        if previous:
            moves[:, (turn - 1) % _MEMORY] = image - previous[0]
            changes[:, (turn - 1) % _MEMORY] = residual - previous[1]
        if (done := size <= tolerance).any():
            x[systems[done]] = image[done]
            if done.all():
                return systems[:0]
            systems, image, residual = systems[~done], image[~done], residual[~done]
            moves, changes = moves[~done], changes[~done]
        previous = [image, residual]
        used = min(turn, _MEMORY)
        weights = _least_squares(changes[:, :used], residual)
        state = np.clip(image - np.einsum("sm,smn->sn", weights, moves[:, :used]), *bounds)
    return systems


def _implicit_steps(step: Step, x: Array, systems: Array, tolerance: float) -> Array:
    """Pseudo-transient continuation: ever longer implicit steps. Returns the systems that it failed on.

    It is for a saddle-node bifurcation, near which damped steps crawl and Anderson steps go astray.
    """
    state, time, identity = x[systems], np.ones(len(systems)), np.eye(x.shape[1])
    for _ in range(_IMPLICIT_STEPS):
        residual = step(state, systems) - state
        size = np.abs(residual).max(axis=1)
        done = size <= tolerance
        x[systems[done]] = state[done]
        systems, state, time, residual = (each[~done] for each in (systems, state, time, residual))
        if not len(systems) or not np.isfinite(size).all():
            break
        slopes = _jacobian(step, state, systems) - identity
        growth = np.linalg.eigvals(slopes).real.max(axis=1)
        time = np.minimum(2 * time, 0.5 / np.maximum(growth, 1e-12))  # a longer step would turn back
        move = np.linalg.solve(identity / time[:, None, None] - slopes, residual[..., None])[..., 0]
        shrink = np.minimum(0.05 / np.abs(move).max(axis=1), 1)
        state, time = state + shrink[:, None] * move, time * shrink
    return systems


def _least_squares(changes: Array, residual: Array) -> Array:
    """The weights of an Anderson step. It avoids BLAS, whose sums depend on its number of threads."""
    products = np.einsum("smn,skn->smk", changes, changes)
    diagonal = np.arange(products.shape[1])
    products[:, diagonal, diagonal] = products[:, diagonal, diagonal] * (1 + 1e-11) + 1e-200
    return np.linalg.solve(products, np.einsum("smn,sn->sm", changes, residual)[..., None])[..., 0]


def _multipliers(step: Step, x: Array, dense: bool) -> Array:
    """The eigenvalues of a whole step at these fixed points. Of a large system, estimates of the largest."""
    if dense and x.shape[1] <= _SMALL:
        return np.linalg.eigvals(_jacobian(step, x, np.arange(len(x))))
    return np.linalg.eigvals(_projected_jacobian(step, x))


def _projected_jacobian(step: Step, x: Array) -> Array:
    """Arnoldi's iteration, from a shift of the whole state. SciPy's `eigs` would take many more steps."""
    systems, nudge = np.arange(len(x)), 1e-5 * np.sqrt(x.shape[1])
    image = step(x, systems)
    shift = 1 + np.random.default_rng(0).random(x.shape[1])  # uneven, so that no symmetry hides a mode
    basis = [np.broadcast_to(shift / np.sqrt(np.sum(shift**2)), x.shape)]
    projected = np.zeros((len(x), _KRYLOV + 1, _KRYLOV))
    for column in range(_KRYLOV):
        change = (step(x + nudge * basis[column], systems) - image) / nudge
        for row, direction in enumerate(basis):
            projected[:, row, column] = (change * direction).sum(axis=1)
            change -= projected[:, row, column, None] * direction
        length = np.sqrt((change**2).sum(axis=1))
        projected[:, column + 1, column] = length
        basis.append(change / np.maximum(length, 1e-4)[:, None])  # less is the error of the differences
    return projected[:, :-1]


def _jacobian(step: Step, x: Array, systems: Array) -> Array:
    nudge = 1e-7
    image = step(x, systems)
    changes = []  # by the number that is nudged, the system and the number that follows
    calls = min(1 + x.size // _AT_ONCE, x.shape[1])
    for units in np.array_split(np.eye(x.shape[1]), calls):
        nudged = (x + nudge * units[:, None]).reshape(-1, x.shape[1])
        changes.append(step(nudged, np.tile(systems, len(units))).reshape(-1, *x.shape) - image)
    return np.asarray(np.moveaxis(np.concatenate(changes), 0, 2) / nudge)
