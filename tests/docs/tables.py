"""The manual's tables that come from the code. Run it to write them into docs/."""

import re
from contextlib import suppress

from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.config.parameters import PARAMETERS
from gossipcli.config.plot_keys import FIGURE_KEYS, KINDS, LAYER_KEYS, PANEL_KEYS
from gossipcli.config.taken import taken_by, trait
from gossipcli.solvers import SOLVERS
from gossipcli.spec.model import FEATURES, TRAITS
from gossipcli.theories import THEORIES
from tests.helpers import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))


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
    return "\n".join(sections)


def takes(solver, feature):
    """By asking the solver's own declarations and checks."""
    example = dict(feature.example)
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


def coverage():
    rows = []
    for feature in FEATURES:
        takers = [name for name, solver in SOLVERS.items() if takes(solver, feature)]
        others = [name for name in SOLVERS if name not in takers]
        rows.append(
            (
                feature.phrase,
                code(takers) if len(takers) < len(others) else f"all but {code(others)}" if others else "all",
            )
        )
    return table(("with", "solvers"), rows)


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
        for maker in (parameters, traits, solvers, coverage, theories, plot_kinds, plot_keys)
    }
    marked = r"(<!-- make docs: (\w+) -->\n).*?(<!-- end -->)"
    return re.sub(
        marked, lambda found: f"{found[1]}\n{makers[found[2]]()}\n{found[3]}", text, flags=re.DOTALL
    )


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
