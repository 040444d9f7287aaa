"""For each bundled figure, a check of what its caption claims, which test_captions.py runs."""

import re

import numpy as np
import pytest

from tests.docs.captions import EIGHT, Rows
from tests.helpers import solve

RIVALS = ["SJ", "SS", "SH", "ALLC", "ALLD"]
FINDINGS = {}


def rises(values, axis=-1):
    """Whether the values never fall along an axis, and somewhere rise. They may be infinite."""
    values = np.moveaxis(np.asarray(values), axis, 0)
    return bool((values[1:] >= values[:-1] - 1e-9).all() and (values[1:] > values[:-1]).any())


def falls(values, axis=-1):
    return rises(-np.asarray(values), axis)


def ranked(rows, column, **values):
    """The norms, from the greatest value of a column to the least."""
    rows = rows.where(**values)
    return list(dict.fromkeys(rows["norm"][np.argsort(-rows[column])]))


def composition(caption):
    percentages = (100 * value for s in ("allc", "alld", "disc") for value in caption.values(f"f_{s}"))
    caption.says("#% ALLC, #% ALLD and #% DISC", *percentages)


def minority_size(caption):
    (sizes,) = caption.values("groups")
    caption.says("a #% minority", int(sizes.split("/")[1]))


def selection_on(trait, rate, **params):
    """The invasion fitness of a mutant with 2% more of the trait, less that of one with 2% less."""
    types = {"resident": {trait: rate}, "mutant": {trait: [0.98 * rate, 1.02 * rate]}}
    less, more = solve("stability", tau=0.4, types=types, **params)["lambda_mutant"]
    return more - less


def finding(check):
    """Register the check of the figure whose config has the same name."""
    FINDINGS[check.__name__] = check
    return check


@finding
def fig2(caption):
    assert caption["rest"].at("cooperative_basin", tau=0.4) > 0.4
    assert caption["rest"].at("cooperative_basin", tau=0) == 0
    assert set(caption["agents"].where(tau=0.4)["winner"]) >= {"ALLD", "DISC"}
    assert "DISC" not in set(caption["agents"].where(tau=0)["winner"])
    assert falls(caption["threshold"]["tau_star"])
    for column in ("agreement", "r_disc"):
        assert rises(caption["relaxation"].where(t=11)[column])


@finding
def fig3(caption):
    assert rises(caption["threshold"].curves("tau_star", "noise"), axis=0)
    assert falls(caption["reputation"].curves("agreement", "noise"), axis=0)


@finding
def fig4(caption):
    for beta in (-1, 1):
        assert caption["biased"].at("tau_star", noise=3.5, beta=beta) < caption["noiseless"]["tau_star"][0]


@finding
def figS1(caption):
    assert rises(caption.rows["equivalent_consult"])


@finding
def figS2(caption):
    rows = caption["family"]
    assert falls(rows.curves("tau_star", "norm_p"), axis=0)
    assert falls(rows.where(norm_p=0, bc=1.5)["tau_star"])
    assert rises(rows.where(norm_p=0.75, bc=1.5)["tau_star"])


@finding
def figS3(caption):
    assert rises(caption["execution"].curves("tau_star", "ua"))
    assert rises(caption["assessment"].curves("tau_star", "ue"))


@finding
def figS4(caption):
    for norm in ("SS", "SJ"):
        assert rises(caption.rows.curves("tau_star", "noise", norm=norm), axis=0)
    noiseless, *noisy = caption.rows.curves("tau_star", "noise", norm="SH")
    always_lower = (noisy < noiseless).all(axis=0)
    caption.says("if b/c exceeds #", caption.rows.where(norm="SH", noise=0)["bc"][~always_lower].max())


@finding
def figS5(caption):
    for noise in (2, 3.5):
        rows = caption.rows.where(noise=noise, tau=0.5)
        assert abs(rows["beta"][rows["d2"].argmax()]) < 0.15


@finding
def figS6(caption):
    rows = caption["biased"]
    for norm in ("SS", "SJ", "SH"):
        curves = rows.curves("tau_star", "noise", norm=norm)
        assert falls(curves[:, curves.shape[1] // 2 :])
    assert rows.at("tau_star", norm="SJ", noise=3.5, beta=-1) < rows.at(
        "tau_star", norm="SJ", noise=3.5, beta=0
    )
    caption.says("SS at b/c = #, SJ and SH at b/c = #", rows.at("bc", norm="SS"), rows.at("bc", norm="SH"))


@finding
def figS7(caption):
    for norm in ("SS", "SJ", "SH"):
        assert rises(caption["execution"].curves("tau_star", "ua", norm=norm))
        assert rises(caption["assessment"].curves("tau_star", "ue", norm=norm)) == (norm != "SH")


@finding
def closures(caption):
    agents = caption["agents"]
    caption.says("among #% discriminators", 100 * agents["f_disc"][0])

    def predicted(closure):
        right = 0
        for beta, tau, fittest in zip(agents["beta"], agents["tau"], agents["fittest"], strict=True):
            windows = caption["theory"].at("windows", closure=closure, beta=beta) or ""
            intervals = re.findall(r"([\d.e-]+) to ([\d.e-]+|inf)", windows)
            stable = any(float(first) < tau < float(last) for first, last in intervals)
            right += stable == (fittest == "DISC")
        return right

    passage = "at # of # points, and `figures` at only #"
    caption.says(passage, predicted("agents"), len(agents["tau"]), predicted("figures"))


@finding
def basins(caption):
    rows = caption.rows
    for norm in ("SJ", "SS", "SH"):
        assert rises(rows.where(norm=norm)["cooperative_basin"])
    assert np.ptp(rows.where(norm="SC")["cooperative_basin"]) < 1e-3
    (tau,) = caption.stated("At τ = #, SH escapes ALLD most often")
    assert (
        ranked(rows, "cooperative_basin", tau=tau)[0] == ranked(rows, "mean_cooperation", tau=tau)[-1] == "SH"
    )


@finding
def finite(caption):
    composition(caption)
    agents, large = caption["agents"], caption["large"]
    passage = "95% intervals from # runs (A) or # to # (B)"
    caption.says(passage, *set(agents["replicates"]), large["replicates"].min(), large["replicates"].max())

    def inside_intervals(payoffs):
        count = 0
        for N, tau, low, high in zip(
            *(agents[c] for c in ("N", "tau", "p_disc_low", "p_disc_high")), strict=True
        ):
            chain = caption["chain"].where(N=N, payoffs=payoffs)
            count += low <= np.interp(tau, chain["tau"], chain["p_disc"]) <= high
        return count

    assert inside_intervals("spread") >= 13 > inside_intervals("mean")
    limit = np.interp(large.where(N=100)["tau"], caption["boundary"]["tau"], caption["boundary"]["x_disc"])
    assert falls(np.abs(large.curves("p_disc", "N") - limit).mean(axis=1))


@finding
def norms(caption):
    excess = caption.rows["norm_p"] - caption.rows["norm_q"]
    never = np.isinf(caption.rows["tau_star"])
    caption.says("by more than about #", excess[~never].max())
    assert excess[never].min() > excess[~never].max()


@finding
def phase(caption):
    rows = caption.rows.where(norm="SH")
    assert rows["stable"].mean() > 0.75
    assert rows["cooperation"].max() < 0.2


@finding
def image(caption):
    composition(caption)

    caption.says("the mean of #", max(caption.values("generations")))

    def agreement(tau):
        rows = caption.rows.where(generations=1, tau=tau)
        good = rows.curves("view", "subject").mean(axis=1)
        return np.mean(good**2 + (1 - good) ** 2)

    assert agreement(0.05) < 0.55 < agreement(0.4) < agreement(2)
    rows = caption.rows.where(generations=2000, tau=2)
    assert (
        rows.where(subject_strategy="ALLD")["view"].mean()
        < 0.5
        < rows.where(subject_strategy="ALLC")["view"].mean()
    )


@finding
def groups(caption):
    curves = caption["threshold"].curves("tau_star", "groups")
    assert falls(curves)
    assert rises(curves[:, :-1], axis=0)  # at the last mixing, 1, groups make no difference
    simulated, theory = (caption[sweep].curves("cooperation", "groups") for sweep in ("agents", "theory"))
    assert simulated == pytest.approx(theory[:, ::4], abs=0.015)


@finding
def networks(caption):
    families = caption["families"]
    order = sorted(set(families["network"]), key=lambda name: families.where(network=name)["tau_star"].mean())
    assert (order[:2], order[-1]) == (["star", "scale_free"], "ring")
    for column in ("clustering", "path_length", "tau_star"):
        means = caption["rewired"].curves(column, "rewiring").mean(axis=1)
        assert falls(means[:-1]) and means[-1] < means[-3]
    caption.says("over # seeds", len(caption.values("network_seed")))


@finding
def bias(caption):
    minority_size(caption)
    (own, minority), (majority, itself) = caption["views"].curves("view", "observer", beta_out=-1)
    assert own - minority > 0.25
    assert abs(majority - itself) < 0.01


@finding
def karate(caption):
    degrees = caption.rows["degree"][np.argsort(caption.rows["lambda_alld"])]
    caption.says("at the # hubs", np.sum(degrees > 15))
    assert degrees[:2].min() > 15
    assert degrees[-5:].max() <= 3


@finding
def leading_eight(caption):
    (tau,) = caption.stated("L1, L3, L4 and L7 cooperate most at τ = #")
    most = {"L1", "L3", "L4", "L7"}
    assert set(ranked(caption["agents"], "cooperation", tau=tau)[:4]) == most
    assert set(ranked(caption["threshold"], "tau_star", against="both")[:4]) == most
    every_rule, two_rules = caption["threshold"].curves("tau_star", "against")
    assert np.array(EIGHT)[every_rule > two_rules + 0.01].tolist() == ["L4", "L5", "L8"]


@finding
def search(caption):
    (least,) = caption.stated("cooperation rate exceeds #%")

    def count(bc, tau):
        rows = caption.rows.where(bc=bc, tau=tau)
        return np.sum(rows["stable"] & (rows["cooperation"] > least / 100))

    caption.says("At b/c = 2, long gossip leaves # norms", count(2, 5))
    caption.says("None remains at τ = 0.4")
    caption.says("at b/c = 5 there are # at τ = 5", count(5, 5))
    caption.says("none at τ = 1, where b/c = 2 has #", count(2, 1))
    assert count(2, 0.4) == count(5, 1) == 0


@finding
def sources(caption):
    rows = caption.rows
    no_quorum = Rows({column: cells[np.isnan(rows["quorum"])] for column, cells in rows.items()})
    assert falls(no_quorum.curves("stable", "sources").sum(axis=1))
    for number in range(2, 11):
        majority = rows.where(quorum=0.5, sources=number)
        changes = np.flatnonzero(np.diff(majority["stable"]))
        caption.says("gives # stable intervals", len(changes[::2]))
        assert (majority["lambda_allc"][changes[1] + 1 : changes[2] + 1] > 0).all()


@finding
def eight_basins(caption):
    (first,) = caption.stated("From τ = # on, L8 does")
    for tau in caption.values("tau"):
        order = ranked(caption.rows, "cooperative_basin", tau=tau)
        assert tau > 0.1 or order[:2] == ["L7", "L1"]
        assert tau < first or order[0] == "L8"


@finding
def minority(caption):
    minority_size(caption)
    majority_loss, minority_loss = np.ptp(caption["payoffs"].curves("payoff", "group"), axis=1)
    assert minority_loss > 2 * majority_loss
    caption.says("(A, at mixing #)", *set(caption["payoffs"]["mixing"]))
    basins = caption["basin"].curves("cooperative_basin", "beta_out")
    assert rises(basins, axis=0) and rises(basins, axis=1)


@finding
def mutation(caption):
    caption.says("means of # simulations", *caption.values("replicates"))
    assert caption.rows.at("cooperation", tau=1.5, mutation=0.002) > 0.8
    for strategy in ("allc", "alld", "disc"):
        assert caption.rows.where(mutation=0.05)[f"share_{strategy}"] == pytest.approx(1 / 3, abs=0.03)


@finding
def long_run(caption):
    theory, agents, states = caption["theory"], caption["agents"], caption["states"]
    rate, *ends = caption.stated("At # mutations per individual and generation, going from τ = # to #")
    index = [
        theory.at("cooperation", norm=norm, mutation=rate, tau=tau) for norm in ("SJ", "SS") for tau in ends
    ]
    caption.says("from # to # under SJ (A), and from # to # under SS", *index)
    ceiling, change = caption.stated("below # under SH (C), and changes by less than # under SC")
    assert theory.where(norm="SH")["cooperation"].max() < ceiling
    assert np.ptp(theory.curves("cooperation", "mutation", norm="SC"), axis=1).max() < change

    settings = zip(agents["norm"], agents["mutation"], agents["tau"], strict=True)
    lines = [theory.at("cooperation", norm=norm, mutation=rate, tau=tau) for norm, rate, tau in settings]
    gaps = np.abs(agents["cooperation"] - lines)
    caption.says("means of # runs. All #", *set(agents["replicates"]), len(gaps))
    assert 0 <= caption.stated("lie within #")[0] - gaps.max() < 0.001
    caption.says("# differ by over four standard errors", np.sum(gaps > 4 * agents["cooperation_se"]))

    caption.says("at τ = # and mutation rate # (E)", states["tau"][0], states["mutation"][0])
    caption.says("DISC is the majority #%", 100 * states["probability"][states["f_disc"] > 0.5].sum())
    favoured = {c for c, cells in caption["rare"].items() if c.startswith("rho_") and cells[0] > 1 / 50}
    assert favoured == {"rho_alld_in_allc", "rho_disc_in_allc"}


@finding
def stern_or_simple(caption):
    *in_circles, well_mixed = caption["growth"].curves("lambda_sj", "mixing")
    assert well_mixed[0] < 0 < well_mixed.max()
    assert np.max(in_circles) < 0
    relative = caption["chance"]["N"] * caption["chance"]["rho_sj_in_ss"]
    assert 0 <= caption.stated("never exceeds a factor of #")[0] - relative.max() < 0.1
    caption.says("can still exceed 1/N")
    assert relative[caption["chance"]["mixing"] < 1].max() > 1


@finding
def rival_norms(caption):
    well_mixed = caption["by_tau"].where(mixing=1)
    assert well_mixed["stationary_alld"][0] > 0.99
    assert min(well_mixed[f"stationary_{norm}"][-1] for norm in ("sj", "ss", "sh")) > 0.3
    mixing, first, last, below = caption.stated(
        "At mixing #, SJ prevails from τ = # to #, but ALLD below τ = #"
    )
    rows = solve("fixation", types=RIVALS, mixing=mixing, tau=[0.03, 0.95 * below, first, 1, last])
    assert (rows["stationary_alld"][:2] > 0.5).all()
    assert (rows["stationary_sj"][2:] > 0.5).all()
    tau, edge = caption.stated("At τ = #, SJ prevails only if mixing is below about #")
    rows = solve("fixation", types=RIVALS, tau=tau, mixing=[edge - 0.01, edge + 0.01])
    assert (rows["stationary_sj"] > 0.5).tolist() == [True, False]
    caption.says("at N = # (# runs", caption["agents"]["N"][0], caption["agents"]["replicates"][0])


@finding
def liars(caption):
    (number,) = caption.stated("# slanderers")
    rows = caption["theory"]
    honest = rows.where(slander_liar=1, f_liar=0)
    slander, flatter, boast = (
        rows.where(**{f"{trait}_liar": 1}, f_liar=number / 100) for trait in ("slander", "flatter", "boast")
    )
    assert slander["cooperation"] / honest["cooperation"] == pytest.approx(0.5, abs=0.02)
    assert flatter["cooperation"] > honest["cooperation"]
    assert boast["cooperation"] == pytest.approx(honest["cooperation"], abs=0.01)
    gains = [(each["payoff_liar"] > each["payoff_honest"]).item() for each in (slander, flatter, boast)]
    assert gains == [True, False, True]


@finding
def costly_gossip(caption):
    free = caption.rows.where(speak_cost=0)
    assert (free["lambda_mutant"][free["speak_mutant"] > free["speak_resident"]] > 0).all()
    stated = caption.stated("At a cost of #, speaking evolves to # times the paper's rate, and at # to #")
    for cost, rate in (stated[:2], stated[2:]):
        below, above = (selection_on("speak", rate + step, speak_cost=cost) for step in (-0.005, 0.005))
        assert below > 0 > above
    for N in (30, 100, 1000):
        for rate in (0.1, 1, 2):
            assert selection_on("speak", rate, N=N) > 0 > selection_on("listen", rate, N=N)


@finding
def evolved_gossip(caption):
    evolved, optimal = caption["evolved"], caption["optimal"]["rate"]
    caption.says("is # to # times the paper's rate", optimal.min(), optimal.max())
    for cooperation in caption["optimal"]["cooperation"]:
        caption.says("with a cooperation rate of #", cooperation)
    ends = [evolved.at(column, N=N) for column in ("rate", "cooperation") for N in (30, 1000)]
    caption.says("from # at N = 30 to # at N = 1000, and the cooperation rate from # to #", *ends)
    (largest,) = caption.stated("could invade at N = #")
    for N in (30, 100, largest):
        rate = float(evolved.at("rate", N=N))
        types = {"resident": {"speak": rate}, "ALLD": {"speak": rate}}
        (fitness,) = solve("stability", tau=0.4, N=N, speak_cost=0.05, types=types)["lambda_alld"]
        assert (fitness > 0) == (largest == N)


@finding
def critical_error(caption):
    errors = (caption.rows.at("ua", norm=norm, tau=0.4) for norm in ("SJ", "SH", "SS"))
    caption.says("At τ = 0.4 it is # under SJ, # under SH and # under SS", *errors)
    rows = caption.rows.where(tau=2)
    in_a = np.isin(rows["norm"], ["SJ", "SS", "SH"])
    for error in rows["ua"][in_a]:
        caption.says("By τ = 2 it is # in A", error)
    caption.says("# to # in B", rows["ua"][~in_a].min(), rows["ua"][~in_a].max())
    tau, edge = caption.stated("under SH at τ = #, ALLD also invades below ua = #")
    rows = solve("stability", norm="SH", tau=tau, against="ALLD", ua=[edge - 0.005, edge + 0.005])
    assert rows["stable"].tolist() == [False, True]


@finding
def shared_acts(caption):
    caption.says("Hilbe et al. (2018)")
    private = caption["theory"].where(tau=0)
    assert private["norm"][private["cooperation"] < 0.8].tolist() == ["L2", "L5", "L6", "L8"]
    assert caption["theory"].where(tau=1)["cooperation"].min() > 0.89


@finding
def observers(caption):
    rows = caption["empathy"]
    values = [
        rows.at("tau_star", norm=n, witness=w, empathy=0) for n in ("SJ", "SH") for w in ("own", "shared")
    ]
    caption.says("from # to # under SJ, but only from # to # under SH", *values)
    for norm in ("SJ", "SH"):
        assert falls(rows.curves("tau_star", "witness", norm=norm))
        solitary, simultaneous = caption["observe"].curves("tau_star", "witness", norm=norm)
        assert rises(solitary) and rises(solitary - simultaneous)


@finding
def generosity(caption):
    (least,) = caption.stated("lowers τ* to # or less")
    for norm in ("SJ", "SH"):
        curve = caption["assessment"].where(norm=norm)["tau_star"]
        assert curve.min().round(3) <= least
        assert falls(curve[: curve.argmin()]) and curve[curve.argmin() + 5] > curve.min()
        assert rises(caption["action"].where(norm=norm)["tau_star"])
    for sweep in ("assessment", "action"):
        curve = caption[sweep].where(norm="SS")["tau_star"]
        assert falls(curve[:20])
    tau, generous = caption.stated("at τ = # and generous assessment #")
    rows = solve("stability", norm=["SJ", "SH"], tau=tau, generous_assessment=generous)
    assert rows["stable"].all()
    caption.says("is #% under SJ and #% under SH", *100 * rows["cooperation"])


@finding
def placed(caption):
    usual, erring = 100 * solve("equilibrium", network="karate", tau=0.4, ua=[0.02, 0.1])["cooperation"]
    liar, observer = (100 * caption[sweep]["cooperation"] for sweep in ("liar", "observer"))
    degrees = caption["liar"]["degree_liar"]
    assert degrees[liar.argmax()] <= 2
    hub = degrees.argmax()
    caption.says("from #% to #% at the periphery, and to #% at the largest hub", usual, liar.max(), liar[hub])
    caption.says("from #% to #% at that hub", erring, observer[hub])
    caption.says("as little as #%", observer.min())
    assert np.mean(observer < erring) > 0.5


@finding
def eight_in_groups(caption):
    caption.says("in # groups", *map(int, caption.values("groups")))
    theory, simulated = (caption.rows.where(by=method) for method in ("theory", "simulation"))
    assert set(np.array(EIGHT[2:])[np.argsort(np.ptp(theory.curves("tau_star", "norm"), axis=1))[-2:]]) == {
        "L6",
        "L7",
    }
    misses = []
    pairs = [(norm, mixing) for norm in EIGHT[2:] for mixing in (0.03, 0.3)]
    for norm, mixing in pairs:
        point, line = (
            simulated.where(norm=norm, mixing=mixing),
            theory.at("tau_star", norm=norm, mixing=mixing),
        )
        if abs(point["tau_star"][0] - line) > 3 * point["tau_star_se"][0]:
            misses.append((norm, round(point["tau_star"][0] / line, 1)))
    caption.says("within three standard errors at # of # points", len(pairs) - len(misses), len(pairs))
    assert misses == [("L5", 0.8)]
    for mixing in (0.03, 0.3):
        assert set(ranked(simulated, "tau_star", mixing=mixing)[-2:]) == {"L1", "L2"}
    caption.says("L1 at mixing # is undecided", simulated.at("mixing", norm="L1", decided=False))
