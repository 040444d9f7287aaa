"""The reference engine: the paper's Methods, "Stochastic simulations", one event at a time.

Each gossip period takes the image matrix `m.views` from the new assessments to the views after gossip.
"""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .gossip_period.ties import Individual, Ties, speaker_of
from .lanes import wide_product
from .state import BATCH, IDLE, STREAM_WORDS, Agents, Matrices, ObservationPlan, Params
from .stream import State, Word, advance, anyone, fraction, raw, shuffle, uniform


@step
def begin(params: Params, agents: Agents, m: Matrices, rng: Array) -> None:
    """Draw random views and actions, each from the top bit of one random byte."""
    N, word, used = params.N, Word(0), 0
    for matrix in (m.views, m.actions):
        for i in range(N):
            for j in range(N):
                word = word >> Word(8) if used % 8 else raw(rng)
                matrix[i, j] = word >> Word(7) & Word(1)
                used += 1
    for _ in range(STREAM_WORDS):
        raw(rng)


@step
def set_initial_views(params: Params, agents: Agents, m: Matrices, rng: Array, halt: Array) -> None:
    """Make each view good with the probability `initial_views`, and let the first actions follow them."""
    for i in range(params.N):
        for j in range(params.N):
            m.views[i, j] = uniform(rng) < params.initial_views
    interact(params, agents, m, rng, halt)


@step
def assess(
    params: Params, agents: Agents, m: Matrices, plan: ObservationPlan, rng: Array, halt: Array
) -> None:
    """Each observer i assesses each donor j by its actions towards random recipients."""
    N = params.N
    for j in range(N if plan.shared else 0):
        for look in range(plan.looks):
            plan.recipients[j, look] = anyone(rng, N)
    for i in range(N):
        if halt[0]:
            return
        kind = agents.strategy[i]
        misses, observer = 1 - plan.observe[kind], (params.norm[kind], plan.empathy[kind], params.ua[kind])
        for j in range(N):
            m.spare[i, j] = m.views[i, j]
            if i == j or not _happens(rng, misses):
                bad = 0
                for look in range(plan.looks):
                    k = plan.recipients[j, look] if plan.shared else anyone(rng, N)
                    bad += not _observes_as_good(observer, plan, m, i, j, k, rng)
                m.spare[i, j] = bad <= plan.forgive
    for i in range(N):
        for j in range(N):
            m.views[i, j] = m.spare[i, j]
    count_good(m.views, agents.before)


@inline
def _observes_as_good(
    observer: tuple[Array, float, float],
    plan: ObservationPlan,
    m: Matrices,
    i: int,
    j: int,
    k: Word,
    rng: Array,
) -> bool:
    """Whether i assesses j's action towards k as good, given i's assessment rule, empathy and error."""
    norm, empathy, ua = observer
    cooperated = m.actions[j, k] ^ _happens(rng, plan.misperceive)
    recipient = m.views[j, k] if _happens(rng, empathy) else m.views[i, k]
    good = uniform(rng) < norm[4 * m.views[i, j] + 2 * recipient + cooperated]
    return bool(good ^ (uniform(rng) < ua))


@inline
def _happens(rng: Array, probability: float) -> bool:
    """Whether a random event happens. An impossible one takes no draw, which keeps seeded runs the same."""
    return probability > 0 and uniform(rng) < probability


@step
def moran(params: Params, agents: Agents, m: Matrices, plan: None, rng: Array, halt: Array) -> None:
    """The voter model: τN³/2 times, a random i adopts a random j's view of a random k."""
    N, left, views = params.N, params.steps, m.views
    noisy, state = params.to_bad + params.to_good > 0, (rng[0], rng[1], rng[2], rng[3])
    while left > 0 and not halt[0]:
        events = int(min(left, BATCH))
        if noisy:
            for _ in range(events):
                listener, speaker, state = _two_views(m.rows, N, state)
                word, state = advance(state)
                heard = views.flat[speaker]
                flip = params.to_bad if heard else params.to_good
                views.flat[listener] = heard ^ (fraction(word) < flip)
        else:
            state = _copy_views(m, N, events, state)
        left -= BATCH
        if left == np.inf and unanimous(views):
            break
    rng[0], rng[1], rng[2], rng[3] = state


@step
def wright_fisher(params: Params, agents: Agents, m: Matrices, plan: None, rng: Array, halt: Array) -> None:
    """τN times, everyone at once adopts a random peer's view of each subject k."""
    N, left, noisy = params.N, params.steps, params.to_bad + params.to_good > 0
    while left > 0 and not (left == np.inf and unanimous(m.views)):
        for k in range(N):
            if halt[0]:
                return
            for i in range(N):
                heard = m.views[anyone(rng, N), k]
                m.spare[0, i] = transmit(heard, params.to_bad, params.to_good, rng) if noisy else heard
            for i in range(N):
                m.views[i, k] = m.spare[0, i]
        left -= 1


@step
def moran_on_ties(params: Params, agents: Agents, m: Matrices, ties: Ties, rng: Array, halt: Array) -> None:
    """τN³/2 times, a uniform listener hears one of its ties about a uniform subject."""
    left = params.steps
    while left > 0 and not halt[0]:
        for _ in range(int(min(left, BATCH))):
            i, k = anyone(rng, params.N), anyone(rng, params.N)
            m.views[i, k] = _heard(params, m.views, ties, i, k, rng)
        left -= BATCH


@step
def rounds_on_ties(params: Params, agents: Agents, m: Matrices, ties: Ties, rng: Array, halt: Array) -> None:
    left = params.steps
    while left > 0 and not halt[0]:
        for k in range(params.N):
            for i in range(params.N):
                m.spare[0, i] = _heard(params, m.views, ties, i, k, rng)
            for i in range(params.N):
                m.views[i, k] = m.spare[0, i]
        left -= 1


@inline
def _heard(params: Params, views: Array, ties: Ties, i: Individual, k: Individual, rng: Array) -> int:
    if ties.degree[i] == 0:
        return views[i, k]  # type: ignore[no-any-return]
    j = speaker_of(ties, i, raw(rng))
    to_good = params.to_good if ties.group[j] == ties.group[k] else ties.to_good_out
    return transmit(views[j, k], params.to_bad + params.to_good - to_good, to_good, rng)


@step
def consult(params: Params, agents: Agents, m: Matrices, plan: None, rng: Array, halt: Array) -> None:
    """Each view is replaced by that of this period's source with probability Q."""
    source = anyone(rng, params.N)
    for i in range(params.N):
        for k in range(params.N):
            if uniform(rng) < params.consult:
                m.views[i, k] = m.views[source, k]


@step
def consult_many(
    params: Params, agents: Agents, m: Matrices, sources: Array, rng: Array, halt: Array
) -> None:
    """With probability Q a view becomes that of a random source, or else that of their quorum."""
    draw_sources(params, sources, rng)
    for k in range(params.N):
        good = 0
        for s in range(params.sources):
            m.spare[0, s] = m.views[sources[s], k]
            good += m.spare[0, s]
        for i in range(params.N):
            if uniform(rng) < params.consult:
                m.views[i, k] = (
                    good >= params.quorum if params.quorum else m.spare[0, anyone(rng, params.sources)]
                )


@inline
def draw_sources(params: Params, sources: Array, rng: Array) -> None:
    for i in range(params.N):
        sources[i] = i
    shuffle(rng, sources, params.N, params.sources)


@step
def interact(params: Params, agents: Agents, m: Matrices, rng: Array, halt: Array) -> None:
    """Each donor i plays the donation game with each recipient j, with execution errors and slips."""
    count_good(m.views, agents.after)
    for i in range(params.N):
        if halt[0]:
            return
        kind, cooperated = agents.strategy[i], 0
        rule, generosity, ue = params.rule[kind], params.generosity[kind], params.ue[kind]
        for j in range(params.N):
            intended = intends(rule, m.views[i, i], m.views[i, j]) | _happens(rng, generosity)
            uniform_draw = uniform(rng)
            m.actions[i, j] = uniform_draw >= ue if intended else uniform_draw < params.slip
            cooperated += m.actions[i, j]
        agents.given[i] = cooperated
    for i in range(len(agents.to_self)):
        agents.to_self[i] = m.actions[i, i]
    count_good(m.actions, agents.received)


@inline
def intends(rule: int, self_image: int, view: int) -> int:
    """1 if a donor with this action rule intends to cooperate, and otherwise 0."""
    return 0 if rule == IDLE else rule >> (3 - 2 * int(self_image) - int(view)) & 1


@inline
def transmit(view: int, to_bad: float, to_good: float, rng: Array) -> int:
    return view ^ (uniform(rng) < (to_bad if view else to_good))


@step
def _copy_views(m: Matrices, N: int, events: int, state: State) -> State:
    """Play noiseless events of the voter model. Three in a pass were quicker than two, four or eight."""
    passes = events // 3 if len(m.columns) else 0
    for _ in range(passes):
        state = _copy_by_table(m, N, state)
        state = _copy_by_table(m, N, state)
        state = _copy_by_table(m, N, state)
    for _ in range(events - 3 * passes):
        listener, speaker, state = _two_views(m.rows, N, state)
        m.views.flat[listener] = m.views.flat[speaker]
    return state


@inline
def _two_views(rows: Array, N: int, state: State) -> tuple[Word, Word, State]:
    """The flat places of [i, k] and [j, k], from the first three digits in base N of a uniform fraction."""
    word, state = advance(state)
    i, rest = wide_product(word, N)
    j, rest = wide_product(rest, N)
    k, _ = wide_product(rest, N)
    return rows[i] + k, rows[j] + k, state


@inline
def _copy_by_table(m: Matrices, N: int, state: State) -> State:
    """Play one noiseless event, from the digits of `_two_views` but with the last two taken at once."""
    word, state = advance(state)
    i, rest = wide_product(word, N)
    speaker, _ = wide_product(rest, N * N)
    m.views.flat[m.rows[i] + m.columns[speaker]] = m.views.flat[speaker]
    return state


@step
def count_good(matrix: Array, counts: Array) -> None:
    for j in range(len(matrix)):
        counts[j] = 0
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            counts[j] += matrix[i, j]


@step
def unanimous(views: Array) -> bool:
    """Whether all observers agree on every subject, so that noiseless gossip changes nothing more."""
    for i in range(len(views)):
        for k in range(len(views)):
            if views[i, k] != views[0, k]:
                return False
    return True
