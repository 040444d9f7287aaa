"""Strategy updating in a finite population, in words."""

from collections.abc import Iterator

from .setting import Setting
from .text import cite

_SELF_PLAY = {
    True: "all $N$ individuals, oneself included",
    False: "the $N - 1$ other individuals",
}


def describe(setting: Setting) -> Iterator[str]:
    finite = setting.where(lambda case: "self_play" in setting.declared and "self_play" not in case.idle)
    if finite:
        partners = finite.either("self_play", _SELF_PLAY) or _SELF_PLAY[True]
        yield finite.sentence(f"payoffs were averaged over the games with {partners}")
    if not setting.having("omega"):
        return
    kind = "type" if setting.having("types") else "strategy"
    yield (
        f"Evolution followed the pairwise comparison process {cite('traulsen2006fixation')}: in each "
        f"generation, a random individual $i$ adopted the {kind} of a random individual $j$ with "
        r"probability $1/(1 + \exp[ω(π_i - π_j)])$, where $π$ is the payoff and "
        f"$ω$ = {setting['omega']} the strength of selection."
    )
    if some := setting.using("mutation"):
        yield some.sentence(
            f"in each generation, each individual also mutated to a random {kind} with probability "
            f"{some['mutation']}"
        )
    if some := setting.having("mutation").besides(setting.using("mutation")):
        yield some.sentence("there was no mutation")
    if some := setting.having("exploration"):
        yield some.sentence(
            "individuals also mutated, at the rate that is equivalent to a probability of "
            f"{some['exploration']} that an update is a mutation to another {kind}"
        )
