"""Array types that the model's modules share."""

from typing import NamedTuple

from ..numerics.arrays import Real

STRATEGIES = ("allc", "alld", "disc")


class ByStrategy(NamedTuple):
    """One value for each strategy: frequencies, reputations, payoffs."""

    allc: Real
    alld: Real
    disc: Real


class Share(NamedTuple):
    """A probability of "good" beside its complement.

    Stability can turn on the ratio of two tiny probabilities, which 1 − good would round away.
    """

    good: Real
    bad: Real

    def weigh(self, if_good: "Share", if_bad: "Share") -> "Share":
        """The probability of an outcome that depends on whether a view with this probability is good."""
        return Share(
            self.good * if_good.good + self.bad * if_bad.good,
            self.good * if_good.bad + self.bad * if_bad.bad,
        )


GOOD, BAD = Share(1.0, 0.0), Share(0.0, 1.0)
