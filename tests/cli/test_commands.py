import json
import re
from pathlib import Path

import pytest
import yaml

import gossipcli
from gossipcli.config.load import load
from gossipcli.config.parameters import PARAMETERS
from tests.helpers import ROOT, solve


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--norm SJ --bc 5", "stable for τ > 0.1184, or with one source for Q > 0.3341"),
        ("--norm scoring", "never stable"),
        ("--bc 1.05", "would need b/c > 1.063"),
        ("--norm SS --against alld", "no gossip is needed"),
        ("--tau 0.1", "τ = 0.1 is not enough: ALLD invades"),
        ("--norm SS --tau 1", "ALLC invades"),
        ("--Q 1/2 --BC 5", "Q = 0.5 is enough"),
        ("--noise 2 --beta −0", "The result differs under `agents`: never stable"),
        ("--noise 2 --closure text", "only for 0.3207 < τ < 0.5101, so there can be too much gossip"),
    ],
)
def test_stability_gives_its_verdict_in_words(gossip, flags, words):
    status, out, _ = gossip("stability", *flags.split())
    assert status == 0
    assert words in out


def test_stability_as_json_has_both_solvers_columns(gossip):
    printed = json.loads(gossip("stability", "--tau", "∞", "--json").out, parse_constant=pytest.fail)
    assert printed.keys() == solve("threshold").keys() | solve("stability", tau=1).keys()
    assert (printed["tau"], printed["tau_max"], printed["stable"]) == ("inf", "inf", True)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("stability --ua 0,02", "--ua 0,02: ua: 0,02 looks like a decimal comma"),
        ("stability --ua 0.7", "lies between 0 and 0.5"),
        ("stability --bc 2 --b/c 3", "given twice"),
        ("stability --tau 1 --consult 0.5", "cannot go with"),
        ("stability --bc [2,3]", "takes one value"),
        ("stability --nosie 1", "--noise"),
        ("simulate --tau 1", "needs mix"),
        ("simulate --tau 1 --mix 30,30,40", "write [0.3, 0.3, 0.4]"),
        ("simulate --tau 1 --mix 30/30/30", "in percent"),
        ("simulate --tau 1 --mix 0,2,0,3,0,5", "decimal comma"),
        ("simulate --tau 1 --mix 0,0,1 --N 1e5", "limit of 20,000"),
        ("init fig33", 'did you mean "fig3"?'),
        ("info nothing.csv", "cannot read it"),
    ],
)
def test_bad_flags(gossip, command, words):
    status, out, err = gossip(*command.split())
    assert (status, out) == (2, "")
    assert words in err


def test_simulate_shows_the_runs_of_a_sweep_beside_the_predictions(gossip):
    flags = ["simulate", "--tau", "1", "--mix", "0.2,0.3,0.5", "-N", "2e1", "--replicates", "40"]
    known = solve("simulate", tau=1, mix=[0.2, 0.3, 0.5], N=20, replicates=40, output="summary")
    chain = solve("fixation", tau=1, mix=[0.2, 0.3, 0.5], N=20, payoffs="spread")["p_disc"][0]
    out = gossip(*flags).out
    assert f"{known['p_disc_low'][0]:.3f} to {known['p_disc_high'][0]:.3f}   {chain:.3f}" in out
    assert "DISC wins" in out
    assert json.loads(gossip(*flags, "--json").out)["won_disc"] == known["won_disc"]
    assert "40 runs reached the cap" in gossip(*flags, "--generations", "2").out


def test_simulate_from_a_start_that_has_already_fixed(gossip):
    status, out, _ = gossip("simulate", "--tau", 1, "--mix", "0,0,1", "--burn-in", 0, "--replicates", 2)
    assert (status, "DISC wins" in out) == (0, True)


def test_the_main_job(gossip):
    assert "fig3" in gossip("init").out
    assert gossip("init", "fig3").status == 0
    assert Path("fig3.yaml").read_bytes() == (ROOT / "configs/fig3.yaml").read_bytes()
    status, out, err = gossip("sweep", "fig3.yaml")
    assert (status, out) == (0, "")
    for name in ("fig3-threshold.csv", "fig3-reputation.csv", "fig3.png"):
        assert f"Wrote results/{name}" in err
    assert "result differs under another closure" in err
    header = json.loads(gossip("info", "results/fig3-threshold.csv", "--json").out)
    assert header == gossipcli.read("results/fig3-threshold.csv")[1]
    assert header["config_sha256"] in gossip("info", "results/fig3-threshold.csv").out


def test_init_keeps_an_edited_config(gossip):
    Path("fig3.yaml").write_text("mine")
    assert (gossip("init", "fig3").status, Path("fig3.yaml").read_text()) == (2, "mine")


def test_a_dry_run_prints_the_config_and_touches_nothing(gossip):
    out = gossip("sweep", ROOT / "configs/fig3.yaml", "--dry-run", "--set", "noise=1").out
    assert load(yaml.safe_load(out)).sha256 == load(ROOT / "configs/fig3.yaml", ["noise=1"]).sha256
    assert "601 rows" in out
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "command",
    ["", "run", "portrait", "sweep", "stability", "simulate", "plot", "info", "rerun", "init", "schema"],
)
def test_every_help_has_an_example(gossip, command):
    out = gossip(*command.split(), "--help").out
    assert f"gossip {command}" in out[out.index("Example") :]
    assert "docs/tutorial.md" in out
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize("command", ["stability", "simulate"])
def test_help_groups_the_flags_by_part_with_the_papers_first(gossip, command):
    sections = gossip(command, "-h").out.split("\n\n")
    flags = {text.split(":")[0]: re.findall(r"^  (?:-N, )?--([\w-]+) X", text, re.M) for text in sections}
    game = flags["The donation game and its norm"]
    assert game[:6] == ["norm", "norm-p", "norm-q", "bc", "ua", "ue"]
    assert {"judge", "act"} <= set(game[6:])
    assert flags["Gossip"][:2] == ["tau", "consult"]
    assert flags["Gossip"].index("noise") < flags["Gossip"].index("quorum")
    headings = list(flags)
    assert headings.index("Gossip") < headings.index("Observation") < headings.index("How it is solved")


def test_each_summary_fits_its_line(gossip):
    assert "..." not in gossip("--help").out.partition("Commands:")[2]


def test_a_setting_names_every_parameter_that_is_not_at_its_default(gossip):
    out = gossip("stability", "--noise", 2, "--beta", 0.5, "--N", 50, "--tau", 1).out
    assert out.startswith("Stern Judging, b/c = 5, ua = 0.02, ue = 0.02, N = 50, μ+ν = 2, β = 0.5\n")


def test_help_gives_each_parameter_its_meaning_range_and_default(gossip):
    assert "assigning the opposite reputation [0 to 0.5; default 0.02]" in " ".join(
        gossip("stability", "-h").out.split()
    )
    listed = " ".join(gossip("sweep", "-h").out.split())
    assert [name for name, p in PARAMETERS.items() if f"{name} {p.meaning} [" not in listed] == []


def test_a_refusal_advises_what_then_runs(gossip):
    both = gossip("stability", "--norm", "L1", "--groups", 2, "--mixing", 0.1, "--by", "theory,simulation")
    assert "drop theory from by" in both.err

    finite = ["stability", "--N", 34, "--tau", 1, "--misperceive", 0.01]
    assert "(--groups 1)" in gossip(*finite).err
    assert gossip("run", *finite, "--groups", 1).status == 0
    assert "--groups 1" not in gossip(*finite, "--witness", "shared").err
    assert "--groups 1" not in gossip(*finite, "--norm", "L1").err

    assert "above 0 and at most 1" in gossip("stability", "--observe", 0).err
