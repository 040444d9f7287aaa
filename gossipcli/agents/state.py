"""What compiled code is handed: the rules of a run, and its arrays."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.norms import Game, assessment
from .lanes import CERTAIN, WIDTH
from .setting import Setting

ALLC, ALLD, DISC = range(3)


class Rules(NamedTuple):
    N: int
    p: float
    q: float
    b: float
    ua: float
    ue: float
    omega: float
    mutation: float
    process: int
    consult: float
    steps: float
    to_bad: float
    to_good: float
    plain: bool
    shortcut: bool
    judged: tuple[float, float, float, float]  # chance of "good" by 2 · (recipient seen as good) + helped


class Population(NamedTuple):
    """Each array has a place for each individual, padded to whole lanes."""

    strategy: Array
    before: Array  # how many think the individual good, before gossip
    after: Array  # and after it
    given: Array  # games in which the individual helped
    received: Array  # and was helped


class Matrices(NamedTuple):
    """A byte for each pair: views[observer, subject] and actions[donor, recipient]."""

    views: Array
    spare: Array
    actions: Array


class Bits(NamedTuple):
    """The same as bits, sixteen to a cell. Each has a second name that reads two cells as a word."""

    views: Array  # [observer, subject // 16]
    view_words: Array
    spare: Array
    actions: Array  # [donor // 16, recipient // 32, donor % 16, recipient // 16 % 2]: donors lie in lanes
    action_words: Array
    real: Array  # for each cell, the bits that stand for individuals rather than padding
    work: Array  # three rows of scratch
    streams: Array


def fixed(chance: Array) -> Array:
    """Chances for `draw`. Rounding up keeps 0 impossible and makes parts that sum to 1 certain."""
    return np.asarray(np.ceil(np.minimum(chance, 1.0) * CERTAIN), dtype=np.uint32)


@lru_cache(maxsize=8)
def rules(s: Setting) -> Rules:
    P = assessment(Game(s.norm_p, s.norm_q, s.bc, s.ua, ue=0.0))  # observers see actions, not intentions
    # The model's vanishing ua would round up to the least chance.
    bd, bc, gd, gc = (round(float(x.good), 30) for x in (P.bd, P.bc, P.gd, P.gc))
    return Rules(
        *(s.N, s.norm_p, s.norm_q, s.bc, s.ua, s.ue, s.omega, s.mutation, s.process, s.amount, s.steps),
        *(*s.flips, s.plain, s.shortcut, (bd, bc, gd, gc)),
    )


def allocate(s: Setting, counts: Array, rng: np.random.Generator) -> tuple[Population, Matrices, Bits]:
    """A population with random views and actions. Arrays that the method does not use are empty."""
    N, cells = s.N, -(-s.N // WIDTH)
    population = Population(*_aligned((5, cells * WIDTH), np.int32))
    population.strategy[:N] = np.repeat(range(3), counts)

    n = N if s.plain else 0
    copied = N if s.steps and not s.shortcut else n
    matrices = Matrices(*(np.zeros((size, size), np.uint8) for size in (copied, n, n)))
    if s.plain:
        matrices.views[:], matrices.actions[:] = rng.integers(0, 2, (2, N, N), np.uint8)

    n, words = N - n, -(-cells // 2)
    real = np.packbits(np.arange(32 * words) < N, bitorder="little").view("<u2").astype(np.uint16)
    views = rng.integers(0, 2**16, (n, 2 * words), np.uint16) & real
    actions = _aligned((cells if n else 0, words, WIDTH, 2), np.uint16)
    actions[:] = rng.integers(0, 2**16, actions.shape, np.uint16) & real.reshape(words, 1, 2)
    if n:
        ones = np.array([i.bit_count() for i in range(256)], np.uint8)
        population.given[:] = ones[actions.view(np.uint8)].sum(axis=(1, 3)).ravel()
    streams = _aligned((4, 8), np.uint64)
    streams[:] = rng.bit_generator.random_raw((4, 8))
    bits = Bits(
        *(views, views.view(np.uint32), np.zeros_like(views), actions, actions.view(np.uint32), real),
        *(_aligned((3, cells * WIDTH), np.int32), streams),
    )
    return population, matrices, bits


def _aligned(shape: tuple[int, ...], dtype: type) -> Array:
    """Zeros that start on a cache line, so that no load of lanes straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)
