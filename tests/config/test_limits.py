import resource
import shutil
from pathlib import Path

import pytest

import gossipcli
from tests.helpers import process

EXAMPLES = sorted((Path(__file__).parent / "invalid").glob("limit-*"))


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


@pytest.mark.parametrize("example", [*EXAMPLES, None], ids=lambda path: path.stem if path else "limit-size")
def test_a_limit_is_refused_within_a_gigabyte(example):
    if example:
        shutil.copy(example, "c.yaml")
    else:
        with Path("c.yaml").open("wb") as file:
            file.truncate(2 * 10**9)
    done = process("sweep", "c.yaml", preexec_fn=capped, env={"OPENBLAS_NUM_THREADS": "1"})
    assert done.returncode == 2
    assert "past the limit" in done.stderr


def test_nesting_that_the_parser_itself_gives_up_on():
    Path("c.yaml").write_text("a: " + "[" * 400_000)
    with pytest.raises(gossipcli.InputError, match="limit of 20 levels"):
        gossipcli.sweep("c.yaml")
