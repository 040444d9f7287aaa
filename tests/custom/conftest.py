import pytest

from gossipcli.custom import known


@pytest.fixture(autouse=True)
def _no_rules_of_other_tests():
    known.use_files([])
    yield
    known.use_files([])
