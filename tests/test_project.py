"""What an installation relies on: the declared dependencies, and the Makefile."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import gossipcli
from tests.helpers import ROOT


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    declared = {Requirement(each).name for each in requirements}
    modules = {name for path in (ROOT / "gossipcli").rglob("*.py") for name in imported_by(path)}
    # annotationlib is part of Python from 3.14 on, and IPython is imported only inside IPython.
    modules -= {*sys.stdlib_module_names, "annotationlib", "gossipcli", "IPython"}
    owners = packages_distributions()
    assert [name for name in modules if not declared & {each.lower() for each in owners[name]}] == []


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_on_windows_the_environment_is_made_only_once():
    """Windows is simulated by its variable OS and the files of its venv. Make only lists its commands."""

    def commands():
        arguments = ["make", "--dry-run", "-f", ROOT / "Makefile", "OS=Windows_NT", "fig3"]
        only_path = {"PATH": os.environ["PATH"]}
        return subprocess.run(arguments, capture_output=True, text=True, check=True, env=only_path).stdout

    Path("pyproject.toml").touch()
    assert commands().startswith("python -m venv .venv\n")
    Path(".venv/Scripts").mkdir(parents=True)
    for name in ("pyvenv.cfg", "Scripts/python.exe", ".run"):
        Path(".venv", name).touch()
    assert commands() == ".venv/Scripts/gossip sweep configs/fig3.yaml\n"


def test_the_citation_file_has_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == gossipcli.__version__
