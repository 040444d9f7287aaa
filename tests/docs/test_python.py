import doctest
import inspect
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import gossipcli
from tests.helpers import ROOT

PUBLIC = [gossipcli.hearing, gossipcli.sweep, gossipcli.read, gossipcli.plot, gossipcli.model.Game.named]
PUBLIC += [getattr(gossipcli.model, name) for name in gossipcli.model.__all__]


@pytest.mark.parametrize(
    "public", [*PUBLIC, gossipcli.InputError, gossipcli.RunError], ids=lambda each: each.__name__
)
def test_help_explains_each_argument_and_its_example_runs(public):
    text = inspect.getdoc(public)
    if public in PUBLIC:
        assert [name for name in inspect.signature(public).parameters if f"{name}:" not in text] == []
        assert "raise" in text.lower()
    names = {"gossipcli": gossipcli, **{each.__name__: each for each in PUBLIC}}
    example = doctest.DocTestParser().get_doctest(text, names, public.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)


def executed(name):
    """A notebook, which is stored without outputs."""
    notebook = nbformat.read(ROOT / "examples" / name, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    client = NotebookClient(notebook, timeout=300)
    client.km = client.create_kernel_manager()
    client.km.ip = "127.0.0.1"
    client.execute(cleanup_kc=True)
    return notebook


@pytest.mark.slow
def test_the_notebook_on_a_rule_ends_in_a_figure():
    assert "image/png" in executed("own_rule.ipynb").cells[-1].outputs[0]["data"]


@pytest.mark.slow
def test_the_notebook_on_a_small_group_runs():
    notebook = executed("small_group.ipynb")
    assert "sweep-agents.csv: 600 of 600 done" in str(notebook.cells[1].outputs)
    assert "image/png" in notebook.cells[-1].outputs[0]["data"]
    assert {"two_panels.png", "column.pdf", "sweep-agents.csv"} <= {
        path.name for path in Path("results").iterdir()
    }
