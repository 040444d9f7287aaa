"""What `gossip simulate` predicts for runs with mutation."""

from tests.helpers import solve

SHORT = ("--tau", 0.4, "--mix", "0,0,1", "--generations", 2, "--burn-in", 0, "--replicates", 1)


def test_runs_with_mutation_are_set_beside_the_stationary_distribution(gossip):
    out = " ".join(gossip("simulate", *SHORT, "--N", 12, "--exploration", 0.05).out.split())
    known = solve("stationary", N=12, tau=0.4, exploration=0.05, payoffs="spread")
    assert f"cooperation rate {known['cooperation'][0]:.3f}; mean frequencies" in out
    assert f"{known['share_alld'][0]:.3f} ALLD, {known['share_disc'][0]:.3f} DISC." in out
    assert "No prediction" not in out


def test_a_model_that_stationary_refuses_gets_the_reason(gossip):
    out = " ".join(gossip("simulate", *SHORT, "--N", 1001, "--mutation", 1e-4).out.split())
    assert "No prediction from the solver stationary: N is 1001, past the limit" in out
