"""The analytic solvers and the way from a config to a file."""

import json
import sys
from itertools import product
from pathlib import Path

from tests.helpers import GOSSIP, ROOT, write_config

from .timing import megabytes, race, seconds, usage

SCALAR = """
import numpy as np
from tests import paper
rng = np.random.default_rng(0)
for b, tau, noise, beta in rng.uniform([1.1, 0, 0.1, -1], [10, 2, 3.5, 1], ({rows}, 4)).tolist():
    s = paper.Point(b=b, tau=tau, noise=noise, beta=beta)
    {work}
"""
WITHOUT_BLOCKS = """
from gossipcli.cli import main
from gossipcli.runner.checkpoints import Checkpoints
Checkpoints.keep = lambda *_: None
main()
"""


def sweep(solver, rows, format="parquet"):
    def span(low, high, num):
        return {"from": low, "to": high, "num": num}

    params = {"noise": span(0.1, 3.5, 10), "beta": span(-1, 1, 10), "bc": span(1.1, 10, rows // 100)}
    if solver == "stability":
        params |= {"bc": span(1.1, 10, 100), "tau": span(0, 2, rows // 10**4)}
    config = write_config(f"{solver}{rows}.yaml", solver, **params)
    return [*GOSSIP, "sweep", config, "--format", format, "--quiet"]


def startup():
    """time to an answer, and to a refusal"""
    seconds([*GOSSIP, "stability"])
    ours, numpy = race(
        [*GOSSIP, "stability", "--noise", "2"], [sys.executable, "-c", "import numpy"], rounds=15
    )
    yield f"gossip stability {ours:.2f} s, import numpy {numpy:.2f} s: {ours / numpy:.1f} times as long"
    limits = (ROOT / "tests/config/invalid").glob("limit-*")
    yield f"the slowest refusal of a limit: {max(seconds([*GOSSIP, 'sweep', c], 2) for c in limits):.2f} s"


def analytic():
    """noisy rows to Parquet, against a scalar loop with SciPy's brentq, per row of whole processes"""
    for solver, sizes, few, work in (
        ("stability", (10**6, 10**7), 10**5, "paper.invasion(s)"),
        ("threshold", (10**5,), 300, "paper.scan(s, np.linspace(0, 4, 400).tolist())"),
    ):
        loop = [sys.executable, "-c", SCALAR.format(rows=few, work=work)]
        slow, *fast = race(loop, *(sweep(solver, rows) for rows in sizes), rounds=3)
        for rows, ours in zip(sizes, fast, strict=True):
            times = f"{rows:,} rows in {ours:.2f} s, the loop {few:,} in {slow:.1f} s"
            yield f"{solver}: {times}: {slow / few / (ours / rows):,.0f} times as fast"


def derived():
    """the cost of three derived columns beside `stability` rows"""
    derive = {
        "margin": "-max(lambda_allc, lambda_alld)",
        "gap": "(r_disc - r_alld) / r_disc",
        "good": "stable and cooperation >= 0.9",
    }

    def with_derived(rows, format):
        command = sweep("stability", rows, format)
        config = json.loads(Path(command[len(GOSSIP) + 1]).read_text())
        Path("derived.yaml").write_text(json.dumps(config | {"derive": derive}))
        return [*GOSSIP, "sweep", "derived.yaml", "--format", format, "--quiet"]

    for format in ("parquet", "csv"):
        commands = sweep("stability", 10**6, format), with_derived(10**6, format)
        plain, ours = map(min, zip(*([usage(c)[0] for c in commands] for _ in range(5)), strict=True))
        peaks = " and ".join(f"{megabytes(with_derived(rows, format)):.0f}" for rows in (10**6, 10**7))
        yield f"{format}: {ours / plain - 1:.0%} more processor time at 10⁶ rows; {peaks} MB at 10⁶ and 10⁷"


def cases():
    """7,000 points of `stability` as a list of cases, against the same points as a grid; whole processes"""
    values = {"bc": [(11 + i) / 10 for i in range(70)], "tau": [i / 50 for i in range(100)]}
    lines = (f"  - {{bc: {bc}, tau: {tau}}}\n" for bc, tau in product(*values.values()))
    Path("cases.yaml").write_text("solver: stability\ncases:\n" + "".join(lines))
    configs = ("cases.yaml", write_config("grid.yaml", "stability", **values))
    listed, grid = race(*([*GOSSIP, "sweep", config, "--quiet"] for config in configs), rounds=3)
    yield f"cases {listed:.2f} s, grid {grid:.2f} s: {listed / grid:.1f} times as long"


def scale():
    """time and peak memory of `stability` rows, and the cost of checkpoints"""
    for format in ("parquet", "csv"):
        for rows in (10**6, 3 * 10**6, 10**7):
            command = sweep("stability", rows, format)
            kept, bare = race(command, [sys.executable, "-c", WITHOUT_BLOCKS, *command[len(GOSSIP) :]])
            peak, share = megabytes(command), 1 - bare / kept
            yield f"{format}, {rows:,} rows: {kept:.2f} s, {peak:.0f} MB, checkpoints {share:.0%} of the run"
