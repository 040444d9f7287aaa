"""The advice in a refusal is right, or there is none."""

import re
from pathlib import Path

import pytest

from gossipcli.errors import nearest
from tests.helpers import write_config


@pytest.mark.parametrize(
    ("flag", "typed", "meant"),
    [
        ("--N", "2,500", "2500"),
        ("--N", "3,000", "3000"),
        ("--N", "1,250,000", "1250000"),
        ("--N", "12 000", "12000"),
        ("--N", "4'000", "4000"),
        ("--bc", "1,200.5", "1200.5"),
        ("--bc", "2,5", "2.5"),
        ("--ua", "0,125", "0.125"),
    ],
)
def test_the_number_to_write_is_the_one_that_was_meant(gossip, flag, typed, meant):
    status, _, err = gossip("stability", flag, typed)
    assert (status, re.findall(r"write (\S+)", err)) == (2, [meant])
    assert gossip("stability", flag, meant).status == 0


def test_a_comma_that_can_be_read_in_two_ways_gets_both(gossip):
    assert "write 2125, or 2.125 if it has a decimal comma" in gossip("stability", "--bc", "2,125").err


@pytest.mark.parametrize("flags", ["--groups 70,30", "--N 30,5", "--ua 3,7", "--N many", "--looks 2,500"])
def test_no_value_is_suggested_that_would_be_refused(gossip, flags):
    status, _, err = gossip("stability", *flags.split())
    assert status == 2
    assert not re.search(r"write (one as )?[0-9.]+\s", err.replace(",", " "))


def test_thousands_in_a_list_are_not_called_decimals(gossip):
    Path("c.yaml").write_text("solver: threshold\nparams: {N: [2,000, 5,000]}")
    assert gossip("sweep", "c.yaml").err.endswith("write 2000\n")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("sweep -p", "No such option: -p\n"),
        ("sweep -n c.yaml", "No such option: -n\n"),
        ("info --Q=1", "No such option: --Q\n"),
        ("simulate --cooperation 1", "No such option: --cooperation\n"),
        ("simulate --Burn_inn 1", "No such option: --Burn_inn. Did you mean --burn-in?\n"),
        ("stability -q 1", "No such option: -q. Did you mean --norm-q?\n"),
        ("stability -tau 1", "No such option: -tau. Did you mean --tau?\n"),
    ],
)
def test_an_unknown_flag_is_named_as_it_was_typed(gossip, command, message):
    status, _, err = gossip(*command.split())
    assert (status, err[-len(message) :]) == (2, message)


@pytest.mark.parametrize(
    ("flags", "partner"),
    [
        ("--groups 3", "--mixing 0.5"),
        ("--mixing 0.5", "--groups 3"),
        ("--p 0.3", "--norm-q 0.9"),
        ("--act CDDC", "--judge GBBGGBBG"),
    ],
)
def test_half_of_a_pair_is_told_the_other_half(gossip, flags, partner):
    status, _, err = gossip("stability", *flags.split())
    assert status == 2
    assert f"also needs {partner.split()[0][2:].replace('-', '_')}: " in err
    assert not re.search("threshold|instead of|with groups", err)
    assert gossip("stability", *flags.split(), *partner.split()).status == 0


@pytest.mark.parametrize("key", ["agreement", "cooperation", "tau_star"])
def test_a_result_is_not_taken_for_a_misspelt_parameter(gossip, key):
    err = gossip("sweep", write_config("c.yaml", "stability", tau=1, **{key: 0.9})).err
    assert f"{key} is a result, not a parameter" in err


@pytest.mark.parametrize(
    ("word", "meant"),
    [("tua", "tau"), ("generation", "generations"), ("Mutaton", "mutation"), ("reputation", None)],
)
def test_only_a_misspelling_gets_a_suggestion(word, meant):
    assert nearest(word, ["tau", "generations", "mutation"]) == meant
