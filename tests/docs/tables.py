"""The manual's tables that come from the code. Run it to write them into docs/."""

import re
from contextlib import suppress

from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.config.parameters import PARAMETERS
from gossipcli.config.plot_keys import FIGURE_KEYS, KINDS, LAYER_KEYS, PANEL_KEYS
from gossipcli.config.taken import taken_by, trait
from gossipcli.solvers import SOLVERS
from gossipcli.spec.contacts import GROUPS, NETWORK
from gossipcli.spec.game import THIRD_ORDER
from gossipcli.spec.model import FEATURES, TRAITS
from gossipcli.spec.observation import OBSERVING
from gossipcli.spec.population import TYPES
from gossipcli.spec.transmission import BY_SHARE, BY_VIEWS, SOURCES
from gossipcli.theories import THEORIES
from tests.helpers import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))
MAIN = {
    "third order": THIRD_ORDER,
    "types": TYPES,
    "observing": OBSERVING,
    "groups": GROUPS,
    "network": NETWORK,
    "sources": SOURCES,
    "well-mixed rule": BY_SHARE,
    "general rule": BY_VIEWS,
}


def table(head, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *rows))


def code(names):
    return ", ".join(f"`{name}`" for name in names)


def parameters():
    rows = (
        (f"`{name}`", code(p.aliases), p.shown_default, p.domain.allowed(), p.meaning)
        for name, p in PARAMETERS.items()
    )
    return table(("parameter", "also written", "default", "allowed", "meaning"), rows)


def traits():
    rows = (
        (f"`{p.name}`", p.shown_default, p.meaning) for p in map(trait, TRAITS) if p.name not in PARAMETERS
    )
    return table(("trait", "default", "meaning"), rows).replace("`circle` | none |", "`circle` | its own |")


def solvers():
    sections = []
    for name, solver in SOLVERS.items():
        sections.append(f"### {name}\n\nTakes {code(taken_by(solver))}.\n")
        for output, each in {
            "": solver,
            **{output: solver.giving(output) for output in solver.outputs},
        }.items():
            sections.append(f"{f'With `output: {output}`, a' if output else 'A'} row is {each.row}.\n")
            sections.append(table(("column", "meaning"), ((f"`{c.name}`", c.meaning) for c in each.columns)))
        if solver.by_simulation:
            added = [c for c in solver.by_simulation.columns if c not in solver.columns]
            sections.append("With [`by: simulation`](by-simulation.md), these columns follow.\n")
            sections.append(table(("column", "meaning"), ((f"`{c.name}`", c.meaning) for c in added)))
    return "\n".join(sections)


# These two features' own examples, L1 and shared acts, are the hardest of their kinds.
MILDER = {THIRD_ORDER: {"norm": "L5"}, OBSERVING: {"observe": 0.5}}


def takes(solver, feature):
    """By asking the solver's own declarations and checks."""
    example = dict(MILDER.get(feature, feature.example))
    needs = {"mix": "20/30/50", "t": 1, "eta": 1} | ({} if "consult" in example else {"tau": 1})
    given = {name: value for name, value in needs.items() if name in solver.takes} | example
    if solver.name == "stationary":
        given["mutation"] = 0.001
    if solver.name == "threshold" and "sources" in given:
        del given["consult"]
    for structure in [{}] if given.keys() & {"groups", "network"} else [{}, {"network": "ring"}]:
        with suppress(InputError):
            return bool(load({"solver": solver.name, "params": given | structure}))
    return False


def method(*features):
    """How `stability` answers for a model with these features together."""
    hardest, milder = (
        _method({name: value for feature in features for name, value in example(feature).items()})
        for example in (lambda feature: feature.example, lambda feature: MILDER.get(feature, feature.example))
    )
    return "T†" if (hardest, milder) == ("S", "T") else hardest


def _method(given):
    given = given | ({} if "consult" in given else {"tau": 1})
    for by in ("theory", "simulation"):
        with suppress(InputError):
            load({"solver": "stability", "params": given | {"by": by}})
            return by[0].upper()
    return "no"


def combinations():
    rows = []
    for feature in FEATURES:
        takers = [name for name, solver in SOLVERS.items() if takes(solver, feature)]
        others = [name for name in SOLVERS if name not in takers]
        solvers = (
            code(takers) if len(takers) < len(others) else f"all but {code(others)}" if others else "all"
        )
        # Two forms of one parameter cannot be given together.
        pairs = (
            "" if other.parameters == feature.parameters else method(feature, other)
            for other in MAIN.values()
        )
        rows.append((feature.phrase, method(feature), *pairs, solvers))
    return table(("feature", "alone", *MAIN, "solvers that take it alone, without `by`"), rows)


def theories():
    rows = (
        (
            theory.name,
            ", ".join(f.phrase for f in theory.covers),
            code(d.column for d in theory.diagnostics if d.column),
        )
        for theory in THEORIES
    )
    return table(("theory", "covers, in any combination", "columns of its diagnostics"), rows)


def plot_kinds():
    return table(("kind", "needs", "draws"), ((f"`{k}`", code(v.keys), v.meaning) for k, v in KINDS.items()))


def plot_keys():
    keys = {"layer": LAYER_KEYS, "panel": PANEL_KEYS, "picture": FIGURE_KEYS}
    rows = ((f"`{name}`", owner, key.meaning) for owner in keys for name, key in keys[owner].items())
    return table(("key", "of a", "meaning"), rows)


def refreshed(text):
    makers = {
        maker.__name__: maker
        for maker in (parameters, traits, solvers, combinations, theories, plot_kinds, plot_keys)
    }
    marked = r"(<!-- make docs: (\w+) -->\n).*?(<!-- end -->)"
    return re.sub(
        marked, lambda found: f"{found[1]}\n{makers[found[2]]()}\n{found[3]}", text, flags=re.DOTALL
    )


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
