"""A page's examples run in order, in one folder.

A yaml, csv or python block whose first line is `# NAME` is saved. In a console block each `$ gossip` line is
run, and the lines below it must appear in what it prints. Any other python block is executed.
"""

import re
import shlex
from pathlib import Path

import pytest

import gossipcli
from gossipcli.config.bundled import bundled
from tests.docs.tables import PAGES, refreshed
from tests.helpers import ROOT

ALL = [ROOT / "README.md", *PAGES]


def examples(page):
    return re.findall(
        r"^```(yaml|csv|console|python)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def words(text):
    return " ".join(re.sub(r" in [\d.]+ s", "", text).split())


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in ALL if examples(page)], ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_shown(page, gossip):
    for language, text in examples(page):
        if language == "yaml":
            name = re.match(r"# (\w+\.yaml)\n", text)[1]
            Path(name).write_text(text, "utf-8")
            rules = [word for path in Path().glob("*.py") for word in ("--rules", path)]
            assert gossip("sweep", name, "--dry-run", *rules).status == 0
        elif language == "csv":
            Path(re.match(r"# (\w+\.csv)\n", text)[1]).write_text(text, "utf-8")
        elif language == "python" and (name := re.match(r"# (\w+\.py)\n", text)):
            Path(name[1]).write_text(text, "utf-8")
        elif language == "python":
            exec(text, {})
        else:
            for command, *shown in map(
                str.splitlines, re.split(r"^\$ gossip ", text, flags=re.MULTILINE)[1:]
            ):
                status, out, err = gossip(*shlex.split(command))
                assert status == 0, err
                assert [line for line in shown if words(line) not in words(out + err)] == [], out + err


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
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings] + re.findall(
        'id="(.*?)"', text
    )


@pytest.mark.parametrize("name", ["majority.py", "majority.yaml"])
def test_the_tutorials_files_are_the_examples(name):
    assert (ROOT / "examples" / name).read_text("utf-8") in (ROOT / "docs/own-rule.md").read_text("utf-8")


def test_every_page_figure_and_public_name_is_listed():
    def missing(names, page):
        return [name for name in names if name not in (ROOT / page).read_text("utf-8")]

    assert missing((f"docs/{page.name}" for page in PAGES), "README.md") == []
    assert missing((f"{name}.png" for name in bundled()), "docs/figures.md") == []
    assert (
        missing((f"`{name}" for name in gossipcli.__all__ + gossipcli.model.__all__), "docs/python.md") == []
    )
