"""Rules in the user's own file or notebook: mistakes, edits, and results that never run code."""

import json
import signal
import time
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import gossipcli
from gossipcli.custom import known
from gossipcli.custom.rule import Rule
from tests.helpers import GOSSIP, write_config

SHARE, VIEWS = "own, share", "views, listener, speaker, subject"
SMALL = {"N": 10, "tau": 2, "generations": 200, "hearing": "rule"}
PLOT = {"kind": "points", "x": "tau", "y": "cooperation"}


def write_rule(arguments, body, above=""):
    Path("rules.py").write_text(
        f"import gossipcli{above}\n\n@gossipcli.hearing\ndef rule({arguments}):\n    x = 1\n    {body}\n"
    )


@pytest.mark.parametrize(
    ("arguments", "body", "place", "words"),
    [
        (SHARE, "return 2 * share", 3, "rule(own=False, share=0.6) gave 1.2"),
        (SHARE, "return float('nan')", 3, "gave nan"),
        (SHARE, "share", 3, "gave None"),
        (SHARE, "return own / share", 6, "ZeroDivisionError"),
        (SHARE, "return share +", 6, "not valid Python"),
        ("mine, theirs", "return 0", 3, "first arguments are (own, share) or"),
        (f"{SHARE}, doubt", "return 0", 3, "needs a number as its default"),
        (VIEWS, "return 2.0 * views[speaker, subject]", 3, "gave 2.0"),
        (VIEWS, "return float('nan') * listener", 3, "gave nan"),
        (VIEWS, "views[0, 0] = 1; return 0.5", 6, "writes to views"),
        (VIEWS, "return views[speaker + 1, subject]", 6, "IndexError"),
        (VIEWS, "return x / (listener - speaker) * 0", 6, "ZeroDivisionError"),
        (VIEWS, "return len(open('x').read())", 6, "numba cannot compile"),
        (VIEWS, "views[0, 0]", 3, "gave None"),
    ],
)
def test_a_mistake_gets_its_line_and_loses_nothing(gossip, arguments, body, place, words):
    write_config("c.yaml", "measure", **SMALL)
    write_rule(SHARE, "return share")
    assert gossip("sweep", "c.yaml", "--rules", "rules.py").status == 0
    before = Path("results/c.csv").read_bytes()
    write_rule(arguments, body)
    status, _, err = gossip("sweep", "c.yaml", "--rules", "rules.py")
    assert (status > 0, f"rules.py:{place}: " in err, words in err, "Traceback" in err) == (
        True,
        True,
        True,
        False,
    ), err
    assert len(err) < 900
    assert Path("results/c.csv").read_bytes() == before


@pytest.mark.parametrize("arguments", [SHARE, VIEWS])
def test_ctrl_c_stops_a_rule_that_never_ends(start, arguments):
    write_config("c.yaml", "measure", **SMALL)
    write_rule(arguments, "print('started')\n    while x > 0:\n        x = x % 7 + 1\n    return 0.5")
    running = start(*GOSSIP, "sweep", "c.yaml", "--rules", "rules.py")
    assert any("started" in line for line in running.stderr)
    time.sleep(0.2)
    running.send_signal(signal.SIGINT)
    assert running.wait(20) == 130


EDITS = [(1, "value"), (0.5, "value"), (0.5, "value / 2"), (1, "value")]


def edited(arguments, constant, helper):
    heard = "share" if arguments == SHARE else "views[speaker, subject]"
    return f"\nTRUST = {constant}\ndef helper(value): return {helper}\n", f"return TRUST * helper({heard})"


@pytest.mark.parametrize("arguments", [SHARE, VIEWS])
def test_no_row_outlives_an_edit_in_a_file(gossip, arguments):
    write_config("c.yaml", "measure", **SMALL | {"tau": 0.1})
    found, reused = [], []
    for edit in EDITS:
        above, body = edited(arguments, *edit)
        write_rule(arguments, body, above)
        reused.append("reused 1" in gossip("sweep", "c.yaml", "--rules", "rules.py").err)
        found.append(gossipcli.read("results/c.csv")[0]["r_after"][0].as_py())
    assert reused == [False, False, False, True]
    assert found[3] == found[0] > found[1] > found[2]


@pytest.mark.parametrize(
    ("above", "trust"),
    [
        ("import enum\nclass Level(enum.Enum):\n    LOW = NUMBER", "Level.LOW.value"),
        ("import numba\nK = NUMBER\n@numba.vectorize\ndef level(x): return K", "level(1)"),
        ("import numba\n@numba.njit\ndef low(): return NUMBER\nLEVELS = (low,)", "LEVELS[0]()"),
        ("import functools\n@functools.cache\ndef level(): return NUMBER", "level()"),
        ("import functools\ndef add(x): return x + NUMBER\nlevel = functools.partial(add, 0)", "level()"),
        ("K = NUMBER\ndef level(x=K): return x", "level()"),
        ("class Trust:\n    def level(self): return self.x\nT = Trust()\nT.x = NUMBER", "T.level()"),
        ("class Trust:\n    def __init__(self): self.x = NUMBER", "Trust().x"),
        ("LEVELS = {'low': lambda: NUMBER}", "LEVELS['low']()"),
    ],
)
def test_the_record_follows_a_number_however_it_is_reached(above, trust):
    def recorded(number):
        write_rule(VIEWS, f"return {trust} * views[speaker, subject]", "\n" + above.replace("NUMBER", number))
        known.use_files([Path("rules.py")])
        return Rule.of(known.marked()["rule"])

    first, edited, again = map(recorded, ("0.375", "0.625", "0.375"))
    assert ("0.375" in first.source, "0.625" in edited.source) == (True, True)
    assert again.key == first.key != edited.key


def test_the_record_stops_at_installed_packages():
    write_rule(SHARE, "return share * T.a[0]", "\nimport pandas\nT = pandas.DataFrame({'a': [0.375]})")
    known.use_files([Path("rules.py")])
    source = Rule.of(known.marked()["rule"]).source
    assert ("0.375" in source, len(source) < 500) == (True, True)


@pytest.mark.slow
def test_no_row_outlives_an_edit_in_a_notebook():
    """The rules' own cell is run only once."""
    bodies = {"a": (SHARE, edited(SHARE, 1, "")[1]), "b": (VIEWS, edited(VIEWS, 1, "")[1])}
    cells = ["import gossipcli\nfound = []"]
    cells += [
        f"@gossipcli.hearing\ndef {name}({arguments}):\n    {body}"
        for name, (arguments, body) in bodies.items()
    ]
    config = {"solver": "measure", "params": SMALL | {"tau": 0.1, "hearing": ["a", "b"]}}
    for edit in EDITS:
        cells.append(edited(SHARE, *edit)[0])
        cells.append(
            f"found.append(gossipcli.sweep({config}, out='results')['measure']['r_after'].to_pylist())"
        )
    cells.append("print(found)")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    client = NotebookClient(notebook, timeout=300)
    client.km = client.create_kernel_manager()
    client.km.ip = "127.0.0.1"
    client.execute(cleanup_kc=True)
    for found in zip(*json.loads(notebook.cells[-1].outputs[0]["text"]), strict=True):
        assert found[3] == found[0] > found[1] > found[2]
    assert "def helper(value)" in json.dumps(gossipcli.read("results/measure.csv")[1]["rules"])


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_a_result_never_runs_its_source(gossip, format):
    write_config("c.yaml", "measure", PLOT, **SMALL)
    write_rule(SHARE, "open('ran', 'w').close(); return share")
    gossip("sweep", "c.yaml", "--rules", "rules.py", "--format", format)
    result = f"results/c.{format}"
    Path("ran").unlink()
    assert "open(" in gossip("info", result).out
    for command in (["rerun", result], ["rerun", result, "-o", "copy"], ["plot", result], ["plot", "c.yaml"]):
        assert gossip(*command).status == 0, command
    gossipcli.plot(gossipcli.read(result))
    Path("stored.yaml").write_text(json.dumps(gossipcli.read(result)[1]["config"]))
    for config in ("c.yaml", "stored.yaml"):
        status, _, err = gossip("sweep", config)
        assert (status, "--rules" in err) == (2, True)
    assert not Path("ran").exists()


def test_a_rule_by_views_is_replayed_only_from_the_same_source(gossip):
    write_config("c.yaml", "measure", PLOT, **SMALL)
    write_rule(VIEWS, "return views[speaker, subject]")
    gossip("sweep", "c.yaml", "--rules", "rules.py")
    assert gossip("plot", "c.yaml").status == 0
    assert "name its file with --rules" in gossip("rerun", "results/c.csv").err
    assert gossip("rerun", "results/c.csv", "--rules", "rules.py").status == 0
    write_rule(VIEWS, "return views[listener, subject]")
    assert "another source" in gossip("rerun", "results/c.csv", "--rules", "rules.py").err
    path = Path("results/c.csv")
    path.write_text(path.read_text().replace("views[speaker", "views[listener"))
    assert "was edited" in gossip("rerun", path, "--rules", "rules.py").err


def test_the_terminal_takes_a_rule(gossip):
    write_rule(f"{SHARE}, trust=1.0", "return share if own else trust * share")
    out = gossip("stability", "--rules", "rules.py", "--hearing", "{name: rule, trust: 0.9}").out
    assert ("hearing_trust = 0.9" in out, "0.5054" in out) == (True, True)
    flags = ["--rules", "rules.py", "--hearing", "rule", "--N", 10, "--tau", 2, "--mix", "20/30/50"]
    assert "   pairwise comparison" in gossip("simulate", *flags).out
