import json
import re
from pathlib import Path
from tempfile import mkdtemp

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gossipcli
from gossipcli.config.load import load


def values(low, high):
    one = st.floats(low, high).filter(lambda x: x == 0 or abs(x) > 1e-300)
    ranged = st.fixed_dictionaries({"from": one, "to": one, "num": st.integers(2, 3)})
    return one | ranged | st.lists(one | ranged, min_size=1, max_size=2)


def some(**optional):
    return st.fixed_dictionaries({}, optional=optional)


NORM = some(norm=st.sampled_from(["SJ", "shunning", ["SS", "SC"]])) | st.fixed_dictionaries(
    {"p": values(0, 1), "q": st.floats(0.01, 1)}
)
NOISE = some(mu=values(0, 5), nu=st.floats(0.01, 5)) | st.fixed_dictionaries(
    {"noise": values(0, 9), "β": values(-1, 1)}
)
GAME = some(
    ua=values(0, 0.5), ue=st.just("1/3"), N=st.sampled_from(["inf", 50]), closure=st.just(["text", "agents"])
)


@st.composite
def configs(draw):
    solver = draw(st.sampled_from(["threshold", "stability", "equilibrium"]))
    params = draw(NORM) | draw(NOISE) | draw(GAME)
    params |= {} if solver == "threshold" else {"tau": draw(values(0, 1e6) | st.just("∞"))}
    params |= draw(some(mix=st.sampled_from([{"grid": 2}, ["1/3"] * 3]))) if solver == "equilibrium" else {}
    cases = draw(st.lists(st.fixed_dictionaries({"bc": values(0.5, 9)}), min_size=1, max_size=2))
    body = {"solver": solver, "params": dict(draw(st.permutations(list(params.items()))))}
    body |= draw(some(cases=st.just(cases)))
    return draw(some(title=st.text(min_size=1))) | draw(st.sampled_from([body, {"sweeps": {"één": body}}]))


@settings(max_examples=50)
@given(config=configs(), format=st.sampled_from(["csv", "parquet"]))
def test_any_valid_config_survives_its_header(gossip, config, format):
    folder = Path(mkdtemp(dir="."))
    (folder / "c.yaml").write_text(json.dumps(config))
    status, out, err = gossip("sweep", folder / "c.yaml", "-o", folder / f"r.{format}", "--quiet")
    assert (status, out, [line for line in err.splitlines() if "has no effect" not in line]) == (0, "", [])
    table, header = gossipcli.read(folder / f"r.{format}")
    assert header["config"].get("title") == config.get("title")
    assert load(header["config"]).sha256 == header["config_sha256"]
    for source in (config, header["config"]):
        assert table.equals(*gossipcli.sweep(source).values())


SOUND = """title: "A # title"
params: {norm: [SJ, SS], noise: 0.5}
sweeps:
  a:
    solver: threshold
    params: &p {bc: {from: 1, to: 3, step: 1}}
    cases:
      - {ua: 0.1}
  b:
    solver: equilibrium
    params: {<<: *p, tau: [0, inf], mix: {allc: 0.5, disc: 0.5}, N: 9}
plot:
  - {sweep: a, x: bc, y: tau_star, ylim: [0, 1], where: {norm: SJ}}
"""
TOKENS = re.findall(r"[\w.]+|\s+|.", SOUND)
JUNK = [
    *"-?:,[]{}#&*!|>'\"%@`~\t\n\0é∞",
    "",
    "1e999",
    "1e-999",
    "nan",
    "0/0",
    "-1",
    "null",
    "[]",
    "{}",
    "---\n",
    "\x85",
]
EDITS = st.tuples(st.sampled_from(range(len(TOKENS))), st.sampled_from(JUNK + TOKENS), st.booleans())


@pytest.mark.slow
@settings(max_examples=250)
@given(edits=st.lists(EDITS, min_size=1, max_size=3), encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_any_mangled_config_runs_or_is_refused(gossip, edits, encoding):
    tokens, path = TOKENS.copy(), Path(mkdtemp(dir=".")) / "c.yaml"
    for at, new, keep in edits:
        tokens[at] = new + tokens[at] * keep
    path.write_bytes("".join(tokens).encode(encoding, "replace"))
    status, _, err = gossip("sweep", path, "--dry-run")
    if status == 0:
        assert gossip("sweep", path, "-o", path.parent, "--no-plot").status == 0
    else:
        assert status == 2, err
        assert re.search(r"c\.yaml:\d+", err)
