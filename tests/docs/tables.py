"""The manual's tables that come from the code. Run it to write them into docs/."""

import re
from collections import defaultdict
from contextlib import suppress

from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.config.parameters import PARAMETERS
from gossipcli.config.plot_keys import FIGURE_KEYS, KINDS, LAYER_KEYS, PANEL_KEYS
from gossipcli.config.taken import trait
from gossipcli.solvers import SOLVERS
from gossipcli.spec.contacts import GROUPS, NETWORK
from gossipcli.spec.game import THIRD_ORDER
from gossipcli.spec.model import FEATURES, TRAITS
from gossipcli.spec.observation import OBSERVING
from gossipcli.spec.population import TYPES
from gossipcli.spec.transmission import BY_SHARE, BY_VIEWS, SOURCES
from tests.docs.bibliography import bibliography
from tests.helpers import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))
WITH_CHOICES = ("closure", "against", "by", "process", "payoffs", "output")
MAIN = {
    "third order": THIRD_ORDER,
    "types": TYPES,
    "observation": OBSERVING,
    "groups": GROUPS,
    "network": NETWORK,
    "sources": SOURCES,
    "well-mixed rule": BY_SHARE,
    "general rule": BY_VIEWS,
}


def table(head, rows):
    lines = [f"| {' | '.join(row)} |\n" for row in (head, *rows)]
    return "".join([lines[0], "|---" * len(head) + "|\n", *lines[1:]])


def code(names):
    return ", ".join(f"`{name}`" for name in names)


def parameters():
    def meaning(p):
        return f"{p.meaning} ({p.domain.allowed()})" if p.name in WITH_CHOICES else p.meaning

    rows = ((code([name, *p.aliases]), p.shown_default, meaning(p)) for name, p in PARAMETERS.items())
    return table(("parameter", "default", "meaning"), rows)


def traits():
    rows = (
        (f"`{p.name}`", p.shown_default, p.meaning) for p in map(trait, TRAITS) if p.name not in PARAMETERS
    )
    return table(("trait", "default", "meaning"), rows).replace("`circle` | none |", "`circle` | its own |")


def taken():
    """A row for each set of parameters that the same solvers take."""
    by_takers = defaultdict(list)
    for name in PARAMETERS:
        by_takers[tuple(key for key, solver in SOLVERS.items() if name in solver.takes)].append(name)

    def in_words(takers):
        others = [name for name in SOLVERS if name not in takers]
        if not others:
            return "all"
        return code(takers) if len(takers) <= len(others) else f"all but {code(others)}"

    rows = ((code(names), in_words(takers)) for takers, names in by_takers.items())
    return table(("parameters", "solvers that take them"), rows)


def solvers():
    """The columns of every table that a solver gives. Those that several solvers share are explained once."""
    tables = {name: list(_tables_of(solver)) for name, solver in SOLVERS.items()}
    users = defaultdict(set)
    for name, each in tables.items():
        for _, columns in each:
            for column in columns:
                users[column.name, column.meaning].add(name)
    explained = {key for key, names in users.items() if len(names) > 1 and not key[0].endswith("_se")}
    sections = [_explain(key for key in users if key in explained)]
    for name, each in tables.items():
        sections.append(f"### {name}\n")
        known = set(explained)
        for opening, columns in each:
            keys = [(column.name, column.meaning) for column in columns]
            new = [key for key in keys if key not in known and not key[0].endswith("_se")]
            named = [key[0] for key in keys if key not in new]
            known.update(new)
            listed = f" It has {code(named)}{', and these:' if new else '.'}" if named else ""
            sections += [f"{opening}{listed}\n", *[_explain(new)] * bool(new)]
    return "\n".join(sections)


def _tables_of(solver):
    yield f"A row gives {solver.row}.", solver.columns
    for output in solver.outputs:
        each = solver.giving(output)
        yield f"With `output: {output}`, a row gives {each.row}.", each.columns
    if solver.by_simulation:
        added = [column for column in solver.by_simulation.columns if column not in solver.columns]
        yield "With `by: simulation`, the row goes on.", added


def _explain(columns):
    return "".join(f"- `{name}`: {meaning}\n" for name, meaning in columns)


# These two features' own examples, L1 and shared acts, are the hardest of their kinds.
MILDER = {THIRD_ORDER: {"norm": "L5"}, OBSERVING: {"observe": 0.5}}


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
    return "–"


def combinations():
    rows = []
    for feature in FEATURES:
        # Two forms of one parameter cannot be given together.
        pairs = (
            "" if other.parameters == feature.parameters else method(feature, other)
            for other in MAIN.values()
        )
        rows.append((feature.phrase, method(feature), *pairs))
    return table(("feature", "alone", *MAIN), rows).replace("|  |", "||").replace("|  |", "||")


def plot_kinds():
    return table(("kind", "needs", "draws"), ((f"`{k}`", code(v.keys), v.meaning) for k, v in KINDS.items()))


def plot_keys():
    keys = {"layer": LAYER_KEYS, "panel": PANEL_KEYS, "picture": FIGURE_KEYS}
    rows = ((f"`{name}`", owner, key.meaning) for owner in keys for name, key in keys[owner].items())
    return table(("key", "of a", "meaning"), rows)


def refreshed(text):
    makers = {
        maker.__name__: maker
        for maker in (parameters, traits, taken, solvers, combinations, plot_kinds, plot_keys, bibliography)
    }
    marked = r"(<!-- make docs: (\w+) -->\n).*?(<!-- end -->)"
    return re.sub(
        marked, lambda found: f"{found[1]}\n{makers[found[2]]()}\n{found[3]}", text, flags=re.DOTALL
    )


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
