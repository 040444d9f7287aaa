"""The interpreter of expressions, against NumPy and on text that is no expression."""

import gc
import random
import weakref
from contextlib import suppress

import numpy as np
import pytest

from gossipcli import InputError
from gossipcli.expressions import Expression

TYPES = {"x": float, "y": float, "N": int, "stable": bool, "norm": str}
NUMPY = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "abs": np.abs, "min": np.minimum, "max": np.maximum}


def random_arithmetic(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "N", "x", "y", "2.5", "1e-1"])
    a, b = (random_arithmetic(rng, rng.randrange(depth)) for _ in range(2))
    forms = ["{} + {}", "{} - {}", "{} * {}", "{} / x", "-{}", "({})", "abs({}) ** y", "exp(-abs({}))"]
    return rng.choice([*forms, "log(1 + abs({}))", "sqrt(abs({}))", "min({}, {})", "max({}, {})"]).format(
        a, b
    )


def value(text, **columns):
    return Expression.parse(text, "it").evaluate(columns)


def test_arithmetic_and_conditions_agree_with_numpy():
    rng = random.Random(1)
    x, y = np.random.default_rng(1).uniform(0.1, 2, (2, 50))
    columns = {"x": x, "y": y, "N": np.arange(1, 51)}
    for _ in range(300):
        texts = [random_arithmetic(rng, 4) for _ in range(3)]
        a, b, c = (np.asarray(eval(text, NUMPY | columns)) for text in texts)
        np.testing.assert_array_equal(value(texts[0], **columns), a)
        condition = "{0} < {1} <= {2} or not {0} != {2} and {1} >= 1".format(*texts)
        expected = (a < b) & (b <= c) | (a == c) & (b >= 1)
        np.testing.assert_array_equal(value(condition, **columns), expected, strict=True)


def test_columns_are_freed_without_the_garbage_collector():
    """Otherwise a long sweep would hold on to many of its blocks."""
    column = np.ones(3)
    alive = weakref.ref(column)
    gc.disable()
    try:
        value("x + 1", x=column)
        del column
        assert alive() is None
    finally:
        gc.enable()


def test_a_division_by_zero_is_empty_and_is_told_apart_from_other_empty_cells():
    outcome = Expression.parse("1 / x + y ** -1", "it").compute({"x": [0, 1, 2, np.nan], "y": [1, 0, 2, 1]})
    np.testing.assert_array_equal(outcome.values, [np.nan, np.nan, 1, np.nan])
    assert outcome.by_zero.tolist() == [True, True, False, False]


@pytest.mark.parametrize(
    ("text", "holds"), [("x > 0", False), ("not x > 0", False), ("x != 1", False), ("x > 0 or true", True)]
)
def test_a_condition_does_not_hold_where_it_depends_on_an_empty_cell(text, holds):
    assert value(text, x=np.nan).item() is holds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stabel", 'unknown name "stabel"; did you mean "stable"?'),
        ("norm == 1", "norm holds text"),
        ("x and stable", '"and" needs true or false'),
        ("x ^ 2", "write ** for a power"),
        ("x = 2", "write =="),
        ("2x", "write a product as 2 * x"),
        ("0,5 * x", "write decimals with a point"),
        ("(x + 1", "brackets do not match"),
        ("x +", "incomplete"),
        ("sqr(x)", 'did you mean "sqrt"?'),
        ("max(x)", "two or more values"),
        ("x.real", "is not allowed"),
        ("0x10", "is not allowed"),
        ("1e999", "cannot hold"),
        ("x + " * 300 + "x", "limit of 1,000 characters"),
        ("-" * 900 + "x", "limit of 50 operations"),
        ("(" * 400 + "x" + ")" * 400, "limit of 50 operations"),
        ("0<(" * 20 + "x" + ")<1" * 20, "holds another comparison"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named(text, cause):
    with pytest.raises(InputError) as error:
        Expression.parse(text, "it").check(TYPES)
    assert cause in str(error.value)


def test_random_text_gives_a_value_or_an_input_error():
    rng = random.Random(2)
    pieces = [
        *"xyN()()+-*/<>,. 019e_j",
        "**",
        "==",
        " and ",
        "not ",
        " if ",
        "min(",
        "stable",
        "\0",
        "é",
        "9**9",
    ]
    evaluated = 0
    for _ in range(5000):
        with suppress(InputError):
            expression = Expression.parse("".join(rng.choices(pieces, k=rng.randrange(7))), "it")
            kind = expression.check(TYPES)
            assert expression.evaluate({"x": 0.0, "y": -1.0, "N": 3, "stable": True}).dtype == kind
            evaluated += 1
    assert evaluated > 200
