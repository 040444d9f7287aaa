"""The manual's examples run, its links lead somewhere, and it lists what the package has."""

import re
from pathlib import Path
from shutil import rmtree

import pytest
from PIL import Image
from typer.main import get_command

import gossipcli
from gossipcli.cli.app import app
from gossipcli.config.bundled import bundled
from gossipcli.config.parameters import PARAMETERS
from gossipcli.solvers import SOLVERS
from tests.docs.examples import commands, examples, save
from tests.docs.pictures import FOLDER, TUTORIALS
from tests.docs.tables import PAGES, refreshed
from tests.helpers import ROOT

ALL = [ROOT / "README.md", *PAGES]
PROGRESS = ("Compiling", "Computing")


def words(text):
    return " ".join(re.sub(r" in [\d.]+ s", "", text).split())


def config_hash(picture):
    with Image.open(picture) as opened:
        return re.search(r"config (\w+)", opened.text["Description"])[1]


def check_output(shown, printed):
    """Each line that is shown was printed, and any line that is left out is marked."""
    quoted = [words(line) for line in shown if line != "..."]
    assert [line for line in quoted if line not in words(printed)] == [], printed
    if "..." not in shown:
        lines = [words(line) for line in printed.splitlines() if not line.startswith(PROGRESS)]
        assert sorted(filter(None, lines)) == sorted(filter(None, quoted))


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in ALL if examples(page)], ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_shown(page, gossip):
    for language, text in examples(page):
        name = save(text)
        if language == "yaml":
            rules = [word for path in Path().glob("*.py") for word in ("--rules", path)]
            status, _, err = gossip("sweep", name, "-o", "trial", *rules)
            assert status == 0, err
            rmtree("trial")
        elif language == "python" and not name:
            exec(text, {})
        for arguments, shown in commands(text):
            status, out, err = gossip(*arguments)
            assert status == 0, err
            check_output(shown, err + out)
    if page in TUTORIALS:
        drawn = {path.name: config_hash(path) for path in Path("results").glob("*.png")}
        assert drawn
        assert drawn == {name: config_hash(FOLDER / name) for name in drawn}, "run `make docs`"


@pytest.mark.parametrize("page", ALL, ids=lambda page: page.name)
def test_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    assert text == refreshed(text), "run `make docs`"
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def anchors(page):
    text = page.read_text("utf-8")
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    slugs = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
    return slugs + re.findall('id="(.*?)"', text)


def test_links_to_released_pages_keep_working():
    lines = (ROOT / "tests/docs/released_links.txt").read_text("utf-8").splitlines()[1:]
    links = [(page, anchor) for page, *released in map(str.split, lines) for anchor in released]
    assert [(page, anchor) for page, anchor in links if anchor not in anchors(ROOT / page)] == []


def test_the_pages_that_the_package_points_to_exist():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "gossipcli").rglob("*.py"))
    pages = set(re.findall(r"docs/[\w-]+\.md", source))
    assert pages
    assert [page for page in pages if not (ROOT / page).exists()] == []


@pytest.mark.parametrize("name", ["majority.py", "majority.yaml"])
def test_the_tutorials_files_are_the_examples(name):
    assert (ROOT / "examples" / name).read_text("utf-8") in (ROOT / "docs/own-rule.md").read_text("utf-8")


def test_every_page_figure_command_and_public_name_is_listed():
    def missing(names, page):
        return [name for name in names if name not in (ROOT / page).read_text("utf-8")]

    public = gossipcli.__all__ + gossipcli.model.__all__
    assert missing((f"docs/{page.name}" for page in PAGES), "README.md") == []
    assert missing((f"{name}.png" for name in bundled()), "docs/figures.md") == []
    assert missing((f"- `{name}" for name in get_command(app).list_commands(None)), "docs/commands.md") == []
    assert missing((f"`{name}" for name in public), "docs/python.md") == []


def test_the_glossary_names_only_keys_and_columns_that_exist():
    tables = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("results.md", "types.md"))
    known = {*re.findall(r"`([\w*]+)`", tables), *SOLVERS, *get_command(app).list_commands(None)}
    known |= {spelling for name, each in PARAMETERS.items() for spelling in (name, *each.aliases)}
    named = re.findall(r"`([\w*]+)(?:: \w+)?`", (ROOT / "docs/glossary.md").read_text("utf-8"))
    assert named
    assert [name for name in named if name not in known] == []
