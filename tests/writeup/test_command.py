"""`gossip methods`: its citations, its formats, users' text, and bad input."""

import json
import re
from pathlib import Path

import pytest
from markdown_it import MarkdownIt  # which rich depends on

import gossipcli
from gossipcli.writeup import escaping
from gossipcli.writeup.works import WORKS
from tests.helpers import ROOT
from tests.writeup.test_values import described

ALWAYS = {"kawakatsu2023preprint", "kawakatsu2024gossip"}
AWKWARD = "a_b 50% R&D #1 $x$ \\end {z} ~ ^ *b* [l](u) <i> | `c`\n\nZoë"


def result(name="result", **config):
    Path(f"{name}.yaml").write_text(json.dumps(config), "utf-8")
    gossipcli.sweep(f"{name}.yaml", out=".")
    return f"{name}.csv"


@pytest.mark.parametrize(
    ("solver", "params", "works"),
    [
        ("stability", {}, []),
        ("stability", {"norm": "SC"}, ["nowak1998scoring"]),
        ("stability", {"norm": "L1"}, ["ohtsuki2004goodness", "ohtsuki2006leading"]),
        ("stability", {"witness": "shared"}, ["hilbe2018private"]),
        ("stability", {"witness": "own", "observe": 0.5, "empathy": 0, "looks": 1}, []),
        ("stability", {"witness": "shared", "slip": 0.02}, ["hilbe2018private", "fujimoto2023stability"]),
        ("stability", {"empathy": [0, 0.5]}, ["radzvilavicius2019empathy"]),
        ("stability", {"looks": 2}, ["michelmata2024private"]),
        ("stability", {"types": {"a": {}, "b": {"generous_action": 0.1}}}, ["schmid2021generosity"]),
        ("stability", {"types": {"a": {}, "b": {"generous_action": 0, "empathy": 0}}}, []),
        ("stability", {"network": "karate"}, ["zachary1977karate"]),
        ("stability", {"network": ["ring", "small_world"]}, ["watts1998smallworld"]),
        ("threshold", {"sources": 3}, []),
        ("threshold", {"sources": 3, "quorum": 0.5}, ["radzvilavicius2021institutions"]),
        ("rest_points", {}, ["taylor1978dynamics"]),
        ("fixation", {}, ["traulsen2006fixation", "fudenberg2006imitation"]),
        ("measure", {}, ["geyer1992mcmc"]),
    ],
)
def test_just_the_works_whose_models_were_used_are_cited(solver, params, works):
    amount = {} if solver == "threshold" else {"tau": 0.4}
    _, markdown = described({"solver": solver, "params": params | amount})
    text, _, references = markdown.partition("**References**")
    assert {key for key, work in WORKS.items() if work.reference() in references} == ALWAYS | set(works)
    assert all(WORKS[key].short_authors in text for key in works)


def test_bibtex_has_just_the_works_that_latex_cites_and_both_are_ascii(gossip):
    release = ROOT / "tests/release"
    paths = [release / "1.2.0/all-measure_observing.csv", release / "1.0.0/all-fixation.csv"]
    latex, bibtex = (gossip("methods", *paths, flag).out for flag in ("--latex", "--bibtex"))
    cited = {key for keys in re.findall(r"\\cite\{(.*?)\}", latex) for key in keys.split(",")}
    assert sorted(re.findall(r"@\w+\{(\w+),", bibtex)) == sorted(cited)
    assert {"hilbe2018private", "traulsen2006fixation"} < cited
    assert (latex + bibtex).isascii()
    assert "versions 1.2.0 and 1.0.0 of" in latex
    assert r"Michel-Mata, Sebasti{\'{a}}n" in bibtex
    assert "doi = {10.1073/pnas.2400689121}" in bibtex


def test_works_that_the_command_cites_are_known_and_can_be_told_apart():
    files = [*(ROOT / "gossipcli/writeup").glob("*.py"), *(ROOT / "gossipcli/spec/prose").glob("*.py")]
    source = "".join(path.read_text("utf-8") for path in files)
    keys = set(re.findall(r"""["']([a-z]+(?:19|20)\d\d[a-z]+)["']""", source))
    assert len(keys) > 15
    assert len({(WORKS[key].short_authors, WORKS[key].year) for key in keys}) == len(keys)


def test_markdown_keeps_users_text_as_text():
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    text = AWKWARD + " 東京 &amp;"
    for written, kind in ((escaping.markdown_text, "text"), (escaping.markdown_code, "code_inline")):
        (inline,) = (token for token in parser.parse(written(text)) if token.children)
        assert [(each.type, each.content) for each in inline.children] == [(kind, text.replace("\n\n", " "))]
    assert escaping.markdown_text("$x$") == r"\$x\$"  # or else GitHub and MyST would read mathematics


def test_latex_keeps_users_text_as_text(caplog):
    assert escaping.latex_text(AWKWARD + " a--b τ") == (
        r"a\_b 50\% R\&D \#1 \$x\$ \textbackslash{}end \{z\} \textasciitilde{} \textasciicircum{} *b* "
        r"{[}l{]}(u) \textless{}i\textgreater{} \textbar{} \textasciigrave{}c\textasciigrave{} Zo{\"{e}} "
        r"a-{}-b \ensuremath{\tau}"
    )
    assert escaping.latex_text("東京") == r"\ifdefined\Umathchar{東京}\else{[U+6771 U+4EAC]}\fi{}"
    assert "pdflatex cannot typeset “東京”" in caplog.text


@pytest.mark.parametrize("is_latex", [False, True])
def test_titles_files_groups_people_and_types_are_escaped(gossip, is_latex):
    person, group, file = "A_n$n {1}", "R&D #2", "50% $ties$.csv"
    Path(file).write_text(f"from,to\n{person},Bo\nBo,Cy\nCy,Di\nDi,{person}\n", "utf-8")
    Path("wards.csv").write_text(f"name,ward\n{person},x\nBo,x\nCy,{group}\nDi,{group}\n", "utf-8")
    types = {"plain": {}, "big_liar": {"slander": 1, "at": person}, "é_2": {"at": {"group": group}}}
    network = {"file": file, "groups": "wards.csv", "label": "<b>*net*</b>"}
    params = {"tau": 0.4, "types": types, "network": network}
    path = result(title=AWKWARD, solver="equilibrium", params=params)
    status, text, _ = gossip("methods", path, *["--latex"] * is_latex)
    assert status == 0
    for name in (AWKWARD, person, group, file, "big_liar", "é_2", network["label"]):
        assert (escaping.latex_text if is_latex else escaping.markdown_text)(name) in text
        assert name not in text


def test_results_with_one_model_describe_it_once():
    first = result("first", solver="stability", params={"tau": 0.4})
    second = result("second", solver="equilibrium", params={"tau": 0.4})
    text = gossipcli.methods([first, Path(second)])
    assert text.count("donation game") == text.count("**References**") == 1
    assert "in “second.csv”, the model was the same as for the results in “first.csv”." in text


def test_the_author_is_told_how_to_see_the_warnings_and_can(gossip):
    path = result(solver="fixation", params={"tau": 0.4, "N": 6, "mix": "20/30/50"})
    _, text, notes = gossip("methods", path)
    assert "does not hold the warnings" in notes
    assert "gossip rerun" in notes
    assert "warning" not in text.lower()
    assert "N is below" in gossip("rerun", path).err


def test_failed_points_and_an_edited_header_are_reported(gossip):
    path = Path(result(solver="stability", params={"tau": [0.1, 0.4]}))
    edited = path.read_text("utf-8").replace('"bc": 5.0', '"bc": 6.0')
    path.write_text(edited.replace("# rows:", "# failed: 1\n# rows:"), "utf-8")
    _, text, notes = gossip("methods", path)
    assert "failed at 1 of 2 points" in text
    assert "does not match its hash" in notes


def test_a_stored_rule_is_named_but_never_run(gossip):
    def noting(own, share, heed=0.5):
        with open("ran.txt", "w"):  # noqa: PTH123 - a result would record the class Path with the rule
            return heed * share + (1 - heed) * own

    gossipcli.sweep({"solver": "equilibrium", "params": {"hearing": noting, "tau": 0.4, "N": 4}}, out=".")
    Path("ran.txt").unlink()
    assert "The rule `noting` was used with `heed` = 0.5." in gossip("methods", "equilibrium.csv").out
    assert not Path("ran.txt").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.csv"], "cannot read it"),
        (["."], "cannot read it"),
        (["mine.csv"], "mine.csv"),
        (["mine.csv", "--latex", "--bibtex"], "once with each"),
    ],
)
def test_what_is_no_result_is_refused(gossip, arguments, message):
    Path("mine.csv").write_text("a,b\n1,2\n")
    status, out, err = gossip("methods", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_python_refuses_tables_and_unknown_formats():
    tables = gossipcli.sweep({"solver": "threshold"})
    for source in (tables, tables["threshold"], 3):
        with pytest.raises(gossipcli.InputError, match="paths of stored results"):
            gossipcli.methods(source)
    with pytest.raises(gossipcli.InputError, match="choose from markdown, latex, bibtex"):
        gossipcli.methods("any.csv", format="html")


@pytest.mark.parametrize(("mix", "is_described"), [({}, False), ({"mix": "50/50"}, True)])
def test_an_initial_condition_is_described_only_if_it_is_a_contest(mix, is_described):
    _, text = described({"solver": "fixation", "params": {"types": "SJ,SS", "tau": 0.4, **mix}})
    assert ("initial condition" in text) == is_described
