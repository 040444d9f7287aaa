"""The reference engine: the paper's Methods, "Stochastic simulations", one event at a time.

Each kind of gossip is a step from the fresh judgements in `m.views` to the views after it.
"""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .gossip_period.ties import Person, Ties, speaker_of
from .lanes import wide_product
from .state import IDLE, Bits, Matrices, Population, Rules, Sight
from .stream import State, Word, advance, anyone, fraction, raw, shuffle, uniform

_BATCH = 2**20  # events between looks at the halt flag


@step
def begin(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array) -> None:
    """Random views and actions, each from the top bit of one of the stream's bytes."""
    N, word, used = rules.N, Word(0), 0
    for matrix in (m.views, m.actions):
        for i in range(N):
            for j in range(N):
                word = word >> Word(8) if used % 8 else raw(rng)
                matrix[i, j] = word >> Word(7) & Word(1)
                used += 1
    for _ in range(bits.streams.size):
        raw(rng)


@step
def prime(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array) -> None:
    """Views that are good with the chance `initial_views`, and first acts that follow them."""
    for i in range(rules.N):
        for j in range(rules.N):
            m.views[i, j] = uniform(rng) < rules.initial_views
    interact(rules, population, bits, m, rng, halt)


@step
def assess(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array) -> None:
    """Each observer i judges each donor j by its actions towards random recipients."""
    N, sight = rules.N, bits.sight
    for j in range(N if sight.shared else 0):
        for look in range(sight.looks):
            sight.recipients[j, look] = anyone(rng, N)
    for i in range(N):
        if halt[0]:
            return
        for j in range(N):
            m.spare[i, j] = m.views[i, j]
            if i == j or not _happens(rng, 1 - sight.observe):
                bad = 0
                for look in range(sight.looks):
                    k = sight.recipients[j, look] if sight.shared else anyone(rng, N)
                    bad += not _approves(rules, population.strategy[i], sight, m, i, j, k, rng)
                m.spare[i, j] = bad <= sight.forgive
    for i in range(N):
        for j in range(N):
            m.views[i, j] = m.spare[i, j]
    count_good(m.views, population.before)


@inline
def _approves(
    rules: Rules, kind: int, sight: Sight, m: Matrices, i: int, j: int, k: Word, rng: Array
) -> bool:
    helped = m.actions[j, k] ^ _happens(rng, sight.misperceive)
    recipient = m.views[j, k] if _happens(rng, sight.empathy) else m.views[i, k]
    good = uniform(rng) < rules.norm[kind, 4 * m.views[i, j] + 2 * recipient + helped]
    return bool(good ^ (uniform(rng) < rules.ua))


@inline
def _happens(rng: Array, chance: float) -> bool:
    """What cannot happen takes no draw, so that the paper's seeded runs stay as they are."""
    return chance > 0 and uniform(rng) < chance


@step
def moran(rules: Rules, m: Matrices, plan: None, rng: Array, halt: Array) -> None:
    """τN³/2 times, i adopts j's view of k."""
    N, left, views = rules.N, rules.steps, m.views
    noisy, state = rules.to_bad + rules.to_good > 0, (rng[0], rng[1], rng[2], rng[3])
    while left > 0 and not halt[0]:
        events = int(min(left, _BATCH))
        if noisy:
            for _ in range(events):
                listener, speaker, state = _two_views(m.rows, N, state)
                word, state = advance(state)
                heard = views.flat[speaker]
                flip = rules.to_bad if heard else rules.to_good
                views.flat[listener] = heard ^ (fraction(word) < flip)
        else:
            state = _copy_views(m, N, events, state)
        left -= _BATCH
        if left == np.inf and unanimous(views):
            break
    rng[0], rng[1], rng[2], rng[3] = state


@step
def wright_fisher(rules: Rules, m: Matrices, plan: None, rng: Array, halt: Array) -> None:
    """τN times, everyone at once adopts a random peer's view of each subject k."""
    N, left, noisy = rules.N, rules.steps, rules.to_bad + rules.to_good > 0
    while left > 0 and not (left == np.inf and unanimous(m.views)):
        for k in range(N):
            if halt[0]:
                return
            for i in range(N):
                heard = m.views[anyone(rng, N), k]
                m.spare[0, i] = transmit(heard, rules.to_bad, rules.to_good, rng) if noisy else heard
            for i in range(N):
                m.views[i, k] = m.spare[0, i]
        left -= 1


@step
def moran_on_ties(rules: Rules, m: Matrices, ties: Ties, rng: Array, halt: Array) -> None:
    """τN³/2 times, a uniform listener hears one of its ties about a uniform subject."""
    left = rules.steps
    while left > 0 and not halt[0]:
        for _ in range(int(min(left, _BATCH))):
            i, k = anyone(rng, rules.N), anyone(rng, rules.N)
            m.views[i, k] = _heard(rules, m.views, ties, i, k, rng)
        left -= _BATCH


@step
def wright_fisher_on_ties(rules: Rules, m: Matrices, ties: Ties, rng: Array, halt: Array) -> None:
    left = rules.steps
    while left > 0 and not halt[0]:
        for k in range(rules.N):
            for i in range(rules.N):
                m.spare[0, i] = _heard(rules, m.views, ties, i, k, rng)
            for i in range(rules.N):
                m.views[i, k] = m.spare[0, i]
        left -= 1


@inline
def _heard(rules: Rules, views: Array, ties: Ties, i: Person, k: Person, rng: Array) -> int:
    if ties.degree[i] == 0:
        return views[i, k]  # type: ignore[no-any-return]
    j = speaker_of(ties, i, raw(rng))
    to_good = rules.to_good if ties.group[j] == ties.group[k] else ties.to_good_out
    return transmit(views[j, k], rules.to_bad + rules.to_good - to_good, to_good, rng)


@step
def consult(rules: Rules, m: Matrices, plan: None, rng: Array, halt: Array) -> None:
    """Each view is replaced by that of this period's source with chance Q."""
    source = anyone(rng, rules.N)
    for i in range(rules.N):
        for k in range(rules.N):
            if uniform(rng) < rules.consult:
                m.views[i, k] = m.views[source, k]


@step
def consult_several(rules: Rules, m: Matrices, people: Array, rng: Array, halt: Array) -> None:
    """With chance Q a view becomes that of one of the sources, or else their verdict by quorum."""
    draw_sources(rules, people, rng)
    for k in range(rules.N):
        good = 0
        for s in range(rules.sources):
            m.spare[0, s] = m.views[people[s], k]
            good += m.spare[0, s]
        for i in range(rules.N):
            if uniform(rng) < rules.consult:
                m.views[i, k] = (
                    good >= rules.quorum if rules.quorum else m.spare[0, anyone(rng, rules.sources)]
                )


@inline
def draw_sources(rules: Rules, people: Array, rng: Array) -> None:
    for i in range(rules.N):
        people[i] = i
    shuffle(rng, people, rules.N, rules.sources)


@step
def interact(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array) -> None:
    """Each donor i meets each recipient j. An error turns help into refusal, and a slip does the reverse."""
    count_good(m.views, population.after)
    for i in range(rules.N):
        if halt[0]:
            return
        rule, helped = rules.rule[population.strategy[i]], 0
        for j in range(rules.N):
            meant, luck = intends(rule, m.views[i, i], m.views[i, j]), uniform(rng)
            m.actions[i, j] = luck >= rules.ue if meant else luck < rules.slip
            helped += m.actions[i, j]
        population.given[i] = helped
    count_good(m.actions, population.received)


@inline
def intends(rule: int, self_image: int, view: int) -> int:
    """1 if it means to help."""
    return 0 if rule == IDLE else rule >> (3 - 2 * int(self_image) - int(view)) & 1


@inline
def transmit(view: int, to_bad: float, to_good: float, rng: Array) -> int:
    return view ^ (uniform(rng) < (to_bad if view else to_good))


@step
def _copy_views(m: Matrices, N: int, events: int, state: State) -> State:
    """Noiseless events. Three in a pass were quicker than two, four or eight."""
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
    """The same digits as in `_two_views`, with the last two taken at once."""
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
    """Noiseless gossip without end changes nothing after this."""
    for i in range(len(views)):
        for k in range(len(views)):
            if views[i, k] != views[0, k]:
                return False
    return True
