"""Each file in valid/ means what clean.yaml does. Each in invalid/ opens with the message that it earns."""

import json
import re
import shutil
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from gossipcli.config.bundled import bundled
from gossipcli.config.load import load
from gossipcli.config.schema import schema

HERE = Path(__file__).parent


@pytest.mark.parametrize("path", sorted((HERE / "valid").iterdir()), ids=lambda path: path.name)
def test_valid(path):
    config = load(path)
    assert config.resolved["params"] == load(HERE / "valid/clean.yaml").resolved["params"]
    assert config.resolved["params"]["bc"] == [2, 10]
    assert config.title in (None, "café")


@pytest.mark.parametrize(
    ("line", "title", "warned"),
    [
        ("title: τ".encode() + b" caf\xe9", "τ café", True),
        (b"title: a # " + "шум".encode("cp1251"), "a", False),
    ],
)
def test_a_code_page_is_never_guessed_in_silence(line, title, warned, caplog):
    Path("c.yaml").write_bytes(b"solver: threshold\n" + line)
    assert load("c.yaml").title == title
    assert ("c.yaml:2: this is not UTF-8" in caplog.text) == warned


@pytest.mark.parametrize("path", sorted((HERE / "invalid").iterdir()), ids=lambda path: path.name)
def test_invalid(path, gossip):
    line, message = re.match(r"# line (\d+): (.*)", path.read_text("utf-8")).groups()
    status, out, err = gossip("sweep", Path(shutil.copy(path, ".")))
    assert (status, out) == (2, "")
    assert err.startswith(f"{path.name}:{line}")
    assert message in err
    assert list(Path().iterdir()) == [Path(path.name)]


@pytest.mark.parametrize("path", bundled().values(), ids=bundled())
def test_bundled_configs_fit_the_schema_as_typed_and_as_resolved(path):
    config = load(path)
    config.check_plot()
    for data in (yaml.safe_load(path.read_bytes()), config.resolved):
        Draft202012Validator(schema()).validate(data)


@pytest.mark.parametrize(
    "name", ["out-of-range", "unknown-parameter", "unknown-solver", "unknown-norm", "empty-list", "zero-step"]
)
def test_the_schema_refuses_what_the_checks_do(name):
    data = yaml.safe_load((HERE / f"invalid/{name}.yaml").read_bytes())
    assert not Draft202012Validator(schema()).is_valid(data)


def test_the_printed_schema_is_a_schema(gossip):
    printed = json.loads(gossip("schema").out)
    Draft202012Validator.check_schema(printed)
    assert printed["$defs"]["ua"]["default"] == 0.02
