"""Each claim of `gossip stability` is read back, and put to the solver on either side of its ends."""

import re
from decimal import Decimal
from math import inf

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from gossipcli.analysis.windows import Windows
from gossipcli.cli import stability
from gossipcli.numerics.fixed_point import NotSettled
from tests.helpers import solve, write_config
from tests.theories import test_windows

NUMBER = r"\d[\d.]*\d(?:e[-+]\d+)?|\d(?:e[-+]\d+)?"
SPAN = re.compile(rf"every (τ|Q)|(?:({NUMBER}) < )?(τ|Q|b/c) ([<>]) ({NUMBER})")
NAMES = {"τ": "tau", "Q": "consult", "b/c": "bc"}


def rounded(low, high):
    return st.floats(low, high).map(lambda value: round(value, 3))


SETTINGS = (
    st.fixed_dictionaries(
        {
            "p": st.sampled_from([0, 1]) | rounded(0, 1),
            "q": st.sampled_from([0, 1]) | rounded(0, 1),
            "bc": rounded(1, 12),
            "ua": st.sampled_from([0, 0.02]) | rounded(0, 0.3),
            "ue": st.sampled_from([0, 0.02]) | rounded(0, 0.3),
            "noise": st.sampled_from([0, 0, 0.5, 2]),
            "beta": st.sampled_from([0, 1]) | rounded(-1, 1),
            "closure": st.sampled_from(["figures", "text", "agents"]),
            "against": st.sampled_from(["both", "both", "ALLC", "ALLD"]),
            "tau": st.sampled_from([0, inf]) | rounded(0, 2),
        }
    )
    | st.fixed_dictionaries(
        {
            "norm": st.sampled_from(["SJ", "SS", "SH"]),
            "bc": rounded(1, 12),
            "sources": st.integers(1, 5),
            "quorum": st.sampled_from(["none", 0.5, 1]),
            "consult": rounded(0, 1),
        }
    )
    | st.fixed_dictionaries(
        {"norm": st.sampled_from(["L1", "L2", "L5", "L8"]), "bc": rounded(1, 12), "tau": rounded(0, 2)}
    )
)
EVERY_THEORY = st.tuples(test_windows.SETTINGS, rounded(0, 1)).map(
    lambda drawn: drawn[0] | {"consult" if "sources" in drawn[0] else "tau": drawn[1]}
)


def ends_of(text):
    """For each end: the parameter, a value just inside, and one just outside."""
    for every, low, name, sign, end in SPAN.findall(text):
        if every:
            yield from ((NAMES[every], value, None) for value in (0, 0.1, 1))
        for number, inward in ([] if every else [(end, 1 if sign == ">" else -1)]) + [(low, 1)] * bool(low):
            exact = Decimal(number)
            step = 0.51 * 10.0 ** min(exact.as_tuple().exponent, exact.adjusted() - 3) if exact else 1e-7
            yield NAMES[name], float(exact) + inward * step, float(exact) - inward * step if exact else None


def check(text, params):
    for name, inside, outside in ends_of(text):
        fixed = {k: v for k, v in params.items() if k != {"tau": "consult", "consult": "tau"}.get(name)}
        for value, stable in ((inside, True), (outside, False)):
            if value is not None and value >= 0 and (name != "consult" or value <= 1):
                assert solve("stability", **fixed | {name: value})["stable"][0] == stable, (text, name, value)


def as_span(ratios):
    return re.sub(r"above (.*)", r"b/c > \1", re.sub(r"(.*) to (.*)", r"\1 < b/c < \2", ratios))


@pytest.mark.slow
@settings(max_examples=70, phases=[Phase.generate])
@given(st.booleans().flatmap(lambda papers: SETTINGS if papers else EVERY_THEORY))
def test_every_claim_holds_at_its_ends(gossip, params):
    status, out, err = gossip("stability", *(f"--{name}={value}" for name, value in params.items()))
    assert status == 0, err
    params = {"closure": "agents"} | params
    _, prose, table, *_ = out.split("\n\n")
    compared = table.split()[0] == "closure"
    verdict, enough = prose.splitlines()[:2]
    amount = "tau" if "tau" in params else "consult"
    longest = params | {amount: 1 if amount == "consult" else inf}
    ranges, _, needs = verdict.partition("it would need")
    check(ranges, params)
    if "never stable" in verdict:
        assert not solve("stability", **params | {amount: [0.001, 0.1, 0.3, 1]})["stable"].any()

    column = ["figures", "text", "agents"].index(params["closure"]) if compared else 0
    cells = {}
    for line in table.splitlines():
        label, *values = re.split(r" {3,}", line.strip())
        cells[label] = values[column] if len(values) == (3 if compared else 1) else ""
    for name in ("ALLC", "ALLD"):
        if not params.keys() & {"groups", "network"}:
            check(cells[f"resists {name} for"], params | {"against": name})
    check(as_span(cells["stable b/c"]), params)
    if params.get("ua") != 0:  # where the limits τ → ∞ and ua → 0 need not commute
        check(
            needs + " " + as_span(cells.get("stable b/c as τ → ∞") or cells["stable b/c at Q = 1"]), longest
        )

    row = {name: values[0] for name, values in solve("stability", **params).items()}
    assert ("is enough" in enough) == row["stable"]
    shown = {"reputation of DISC": "r_disc", "agreement": "agreement", "cooperation rate": "cooperation"}
    for label, name in shown.items():
        assert float(cells[label]) == pytest.approx(row[name], rel=6e-4)
    rate = re.search(r"cooperation rate is (?:only )?([\d.e-]+) %", enough)
    assert (float(rate[1]) if rate else 0) == pytest.approx(100 * row["cooperation"], abs=0.051)
    for clause, sign in ((r"invades?", 1), (r"(?:is|are) neutral", 0)):
        for name in re.findall("ALL[CD]", "".join(re.findall(rf"((?:ALL[CD](?: and)? )+){clause}", enough))):
            growth = row[f"lambda_{name.lower()}"]
            assert growth > 0 if sign else abs(growth) < 1e-11
    for name in re.findall("ALL[CD]", enough.partition("resists")[2]):
        assert row[f"lambda_{name.lower()}"] < 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--norm SH --tau 0.5", "resists ALLC and ALLD, but the cooperation rate is only 3.2 %"),
        ("--p 0.6 --q 0.3", "it would need 1.063 < b/c < 3.543"),
        ("--norm SH --ua 0 --tau 2", "At ua = 0 itself ALLD is neutral"),
        ("--norm L1 --ua 0 --ue 0 --tau 3", "At ua = 0 itself ALLC is neutral"),
        ("--norm SS --ua 0 --ue 0 --sources 1 --consult 0.95", "stable for Q > 0.8944."),
        ("--p 0 --q 0.9 --ua 0.001 --ue 0 --tau 0", "stable b/c none"),
        ("--tau 0.11838", "τ > 0.11837,"),
        ("--network karate", "In one well-mixed group of 34"),
        ("--network karate", "defection pays best for 16, who hears from 2 individuals"),
        ("--network ring --N 12", "alike at every position"),
    ],
)
def test_the_words_say_what_the_numbers_do(gossip, flags, words):
    assert words in " ".join(gossip("stability", *flags.split()).out.split())


@pytest.mark.parametrize(
    ("flags", "said", "unsaid"),
    [
        ("--omega 0", "without selection", "DISC wins"),
        ("--mutation 0.01 --generations 50", "for the long run", "   pairwise comparison"),
        ("--exploration 0.1 --generations 50", "for the long run", "   pairwise comparison"),
        ("--generations 3", "reached the cap on generations", "Mean-field prediction ("),
        ("--network ring", "   pairwise comparison", "No prediction"),
        ("--norm L8", "   pairwise comparison", "No prediction"),
        ("--replicates 1", "1 run from", "1 runs"),
    ],
)
def test_simulate_predicts_only_the_run_that_was_made(gossip, flags, said, unsaid):
    out = gossip("simulate", "--tau", 2, "--N", 10, "--mix", "20/30/50", *flags.split()).out
    assert (said in out, unsaid in out) == (True, False), out


def test_predictions_start_from_whole_individuals(gossip):
    out = gossip("simulate", "--tau", 0, "--N", 10, "--mix", "2/2/96", "--replicates", 2).out
    assert "from 0 ALLC, 0 ALLD, 10 DISC" in out
    assert "DISC wins" in out


@pytest.mark.parametrize("failing", ["threshold", "stability"])
def test_a_failure_at_another_amount_of_gossip_does_not_cost_the_answer(gossip, monkeypatch, failing):
    solve_point = stability.solve_point

    def unless_elsewhere(sweep, **instead):
        if sweep.solver.name == failing and (failing == "threshold" or sweep.params["tau"].items == (0,)):
            raise NotSettled("reputations have not settled")
        return solve_point(sweep, **instead)

    monkeypatch.setattr(stability, "solve_point", unless_elsewhere)
    status, out, _ = gossip("stability", "--norm", "L5", "--tau", 0.7)
    assert (status, "τ = 0.7 is enough" in out, "have not settled" in out) == (0, True, True)


def test_an_end_at_which_fitness_only_fades_is_no_threshold(gossip, caplog):
    given = {"types": "SJ,SH", "N": 30}
    end = solve("threshold", **given)["tau_max"][0]
    assert f"(such as {end:.4g}) is no threshold" in caplog.text
    out = gossip("stability", "--types", "SJ,SH", "--N", 30).out
    assert f"{end:.4g}" not in out
    about = re.search(r"SH invades SJ for .*, and is neutral to within rounding beyond about ([\d.]+)\.", out)
    assert float(about[1]) == pytest.approx(end, rel=0.17)


def test_a_true_threshold_keeps_its_digits_beside_an_end_that_fades(gossip):
    out = gossip("stability", "--sources", 24, "--quorum", 0.25).out
    windows = Windows.from_cell(solve("threshold", sources=24, quorum=0.25)["windows"][0]).intervals
    assert f"{windows[0][0]:.4g} < Q < {windows[0][1]:.4g} or Q from {windows[1][0]:.4g} up to about" in out
    assert "neutral to within rounding beyond about" in out


@pytest.mark.parametrize(
    ("types", "heading", "note"),
    [
        ("SH,SC", "Shunning and Scoring, b/c", None),
        ("L8,ALLD", "L8 and Simple Standing, b/c", "ALLD assesses by Simple Standing"),
        ("{a: {judge: BBBBBBBG}, b: {}}", "Norm BBBBBBBG and Simple Standing", "b assesses by Simple"),
        ("DISC,ALLD", "Simple Standing, b/c", None),
    ],
)
def test_the_heading_names_the_norms_in_play(gossip, types, heading, note):
    norm = [] if types == "SH,SC" else ["--norm", "SS"]
    out = gossip("stability", "--types", types, "--N", 10, *norm).out
    assert out.startswith(heading)
    assert note in out if note else "set `norm`" not in out


@pytest.mark.parametrize(
    ("norm", "words"), [({}, "Stern Judging"), ({"norm": ["SH", "SS"]}, "the norm that each row gives")]
)
def test_a_sweep_says_by_which_norm_the_other_types_assess(gossip, norm, words):
    config = write_config("rivals.yaml", "stability", types=["L7", "ALLC", "ALLD"], tau=1, **norm)
    assert f"ALLC and ALLD assess by {words}" in gossip("sweep", config).err
