"""A whole config: its title, sweeps and plot."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from ..errors import InputError, nearest, suggest
from ..networks import known
from ..parsing.columns import by_rows
from ..parsing.domains import Choice
from ..parsing.network import FOLDER, STORED, told_apart
from ..parsing.nodes import Entry, Node, from_python, quoted
from ..parsing.values import MOST_ROWS
from ..solvers import SOLVERS
from .find import with_find
from .layers import MOST_CASES, Given, Layer, read_given, resolve
from .looks import check_formula
from .parameters import NAMES, PARAMETERS
from .plot import Plot, check_columns, read_plot
from .plot_quantities import own_names
from .sweep import Sweep
from .taken import taken_by
from .variables import is_variable, key_of, read_derive, read_variables

MOST_SWEEPS = 100
MOST_HELD = 50_000_000  # bytes of packed networks in one result
SOLVER = Choice("solver", [*SOLVERS])
SWEEP_NAME = r"\w([\w .+=-]{0,58}\w)?"
SWEEP_KEYS = ("solver", "variables", "params", "cases", "derive", "find", "plot")
IGNORED_KEYS = r"x-.*|\$schema"  # a home for anchors, and editors' pointer to the schema


@dataclass(frozen=True)
class Config:
    title: str | None
    sweeps: list[Sweep]
    plot: Plot | None

    @cached_property
    def resolved(self) -> dict[str, Any]:
        """The config in standard spelling, with every default filled in. It resolves to itself."""
        first = self.sweeps[0]
        body = {"sweeps": {s.name: s.resolved() for s in self.sweeps}} if first.name else first.resolved()
        title = {} if self.title is None else {"title": self.title}
        return title | body | ({"plot": self.plot.spec} if self.plot else {})

    @cached_property
    def sha256(self) -> str:
        return digest(self.resolved)

    @cached_property
    def data_digest(self) -> str:
        """A hash of everything that decides the rows, which excludes the title and the plot."""
        return data_digest(self.resolved)

    def held(self, sweep: Sweep) -> dict[str, Any]:
        """What a result of this sweep must hold: its networks and rules, and any that its config needs."""
        read = (source.key for each in self.sweeps for source in each.sources if source.people)
        networks = {key: known.packed(key) for key in read} | sweep.resources.networks
        rules = {
            rule.sha256: rule.record() for each in self.sweeps for rule in each.rules
        } | sweep.resources.rule_records
        return {name: held for name, held in (("networks", networks), ("rules", rules)) if held}

    def check_rules(self) -> None:
        """Check the opinion-update rules before any rows are computed, so that a mistake wastes no time."""
        for sweep in self.sweeps:
            if len(json.dumps(sweep.resources.rule_records)) > MOST_HELD:
                raise InputError(
                    f"{sweep.name or sweep.solver.name}: a result holds its rule's tables, and these are "
                    f"past the limit of {MOST_HELD // 10**6} MB; split the sweep into several configs"
                )

    def check_storable(self) -> None:
        """A result holds its networks in its header, and Parquet's readers refuse one of 100 MB."""
        self.check_rules()
        read = {source.key for each in self.sweeps for source in each.sources if source.people}
        for sweep in self.sweeps:
            held, size = set(), 0
            for key in chain(read, sweep.resources.network_keys()):
                size += 0 if key in held else len(known.packed(key))
                held.add(key)
                if size > MOST_HELD:
                    raise InputError(
                        f"{sweep.name or sweep.solver.name}: a result holds its networks, and these are past "
                        f"the limit of {MOST_HELD // 10**6} MB; split the sweep into several configs"
                    )

    def check_plot(self) -> None:
        if self.plot:
            check_columns(self.plot, self.sweeps)


def data_digest(resolved: Mapping[str, Any]) -> str:
    return digest({key: value for key, value in resolved.items() if key not in ("title", "plot")})[:16]


def digest(data: Any) -> str:
    """Keys stay in order, since their order is that of the rows."""
    return hashlib.sha256(json.dumps(data, separators=(",", ":")).encode()).hexdigest()


def load(source: str | Path | Mapping[str, Any], settings: Sequence[str] = ()) -> Config:
    """Read and check a config from a file or a dict, and apply any `--set KEY=VALUE`."""
    from ..parsing.text import read_file

    if isinstance(source, Mapping):
        return from_node(from_python(source), settings)
    token = FOLDER.set(Path(source).parent)
    try:
        return from_node(read_file(Path(source)), settings)
    finally:
        FOLDER.reset(token)


def from_stored(resolved: Mapping[str, Any], where: str) -> Config:
    """Read the config in a result's header, whose networks are known already."""
    token = STORED.set(True)
    try:
        return from_node(from_python(resolved, where, stored=True))
    finally:
        STORED.reset(token)


def from_node(root: Node, settings: Iterable[str] = ()) -> Config:
    entries = tuple(e for e in root.entries("a config") if not re.fullmatch(IGNORED_KEYS, str(e.key.value)))
    top = _fields(Node(entries, root.where), "a config", "title", *SWEEP_KEYS, "sweeps")
    if "solver" in top and "sweeps" in top:
        raise top["solver"].error(
            f"solver cannot go with sweeps ({top['sweeps'].where}); give one in each sweep"
        )
    shared = _layer(top)
    plots: list[tuple[Node, str | None]] = [(top["plot"], None)] if "plot" in top else []
    bodies: dict[str | None, tuple[Node, dict[str, Node]]] = {None: (root, top)}
    if "sweeps" in top:
        bodies = {
            k: (e.key, _fields(e.value, f"sweep {k}", *SWEEP_KEYS)) for k, e in _named(top["sweeps"]).items()
        }

    declared = [body["variables"] for _, body in bodies.values() if "variables" in body]
    variables = {key for node in declared for key in read_variables(node)} | shared.params.keys()
    override = Layer(_read_settings(settings, variables), keeps_order=True, may_tie=True)

    sweeps, work = [], 0
    for name, (place, body) in bodies.items():
        if "solver" not in body:
            raise place.error(f"solver is missing; choose from {SOLVER.allowed()}")
        solver = SOLVERS[SOLVER.item(body["solver"], "solver")]
        own = _layer(body)
        _refuse_untaken(own, [solver.name])
        work += len(shared.cases) * max(len(own.cases), 1) if name else 0
        if work > 5 * MOST_CASES:
            raise place.error(f"the sweeps together are past the limit of {5 * MOST_CASES:,} cases")
        layers = [shared, own] if name else [own]
        sweep = resolve(name, solver, [*layers, _for_layers(override, layers)], body["solver"])
        sweeps.append(_with_derive(sweep, top, body))
        _refuse_unknown_traits(own, sweeps[-1:])
        plots += [(body["plot"], name)] if name and "plot" in body else []
    for layer in (shared, override):
        _refuse_untaken(layer, [sweep.solver.name for sweep in sweeps])
        _refuse_unknown_traits(layer, sweeps)
    if "by" not in override.params:
        _refuse_unsimulated([shared, override], sweeps)
    if sum(sweep.size for sweep in sweeps) > MOST_ROWS:
        raise root.error("the sweeps together are past the limit of 10⁹ rows; take fewer values")
    if not STORED.get() and (renamed := told_apart(s for sweep in sweeps for s in sweep.sources)):
        sweeps = [sweep.relabelled(renamed) for sweep in sweeps]
    finds = [body.get("find", top.get("find")) for _, body in bodies.values()]
    sweeps = [with_find(sweep, node) if node else sweep for sweep, node in zip(sweeps, finds, strict=True)]
    title = top["title"].text("title") if "title" in top else None
    plot = read_plot(plots, list(bodies), own_names(*sweeps)) if plots else None
    if title and plot and plot.spec["panels"][0].get("math"):
        check_formula(top["title"], "title")
    return Config(title, sweeps, plot)


def _fields(node: Node, what: str, *keys: str) -> dict[str, Node]:
    for entry in node.entries(what):
        if name := NAMES.get(str(entry.key.value)):
            raise entry.key.error(f"{name} is a parameter; put it under `params:`, indented")
    return node.fields(what, *keys)


def _layer(fields: dict[str, Node]) -> Layer:
    cases = []
    if node := fields.get("cases"):
        node = node.by_labels()
        cases = by_rows(node, "cases") if isinstance(node.value, tuple) else node.items("cases")
    if len(cases) > MOST_CASES:
        raise fields["cases"].error(f"the sweep is past the limit of {MOST_CASES:,} cases")
    params = read_given(fields["params"], "params") if "params" in fields else {}
    variables = read_variables(fields["variables"]) if "variables" in fields else {}
    return Layer(variables | params, [read_given(case, "a case") for case in cases], may_tie=True)


def _for_layers(override: Layer, layers: list[Layer]) -> Layer:
    """The values of --set, without those for variables that only other sweeps have."""
    own = {key for layer in layers for key in layer.params}
    return override._replace(
        params={k: v for k, v in override.params.items() if k in own or not is_variable(k)}
    )


def _with_derive(sweep: Sweep, top: dict[str, Node], body: dict[str, Node]) -> Sweep:
    """Add the config's derived columns and then the sweep's own, which replace any of the same name."""
    nodes = dict.fromkeys(fields["derive"] for fields in (top, body) if "derive" in fields)
    if nodes:
        sweep = replace(sweep, derive={k: v for node in nodes for k, v in read_derive(node).items()})
        _ = sweep.derived_types  # finds their mistakes
    return sweep


def _named(node: Node) -> dict[str, Entry]:
    """Names become parts of file names, on systems that may ignore case."""
    found: dict[str, Entry] = {}
    if not 0 < len(node.entries("sweeps")) <= MOST_SWEEPS:
        raise node.error(f"sweeps must name at least one sweep, and the limit is {MOST_SWEEPS}")
    for entry in node.entries("sweeps"):
        name = entry.key.text("a sweep's name")
        if not re.fullmatch(SWEEP_NAME, name) or ".." in name or len(name.encode()) > 100:
            raise entry.key.error(
                f"the sweep name {quoted(name)} cannot be part of a file name; "
                "use up to 60 letters, digits, - and _"
            )
        for other, earlier in found.items():
            if other.casefold() == name.casefold():
                raise entry.key.error(
                    f"sweep {name} is given twice, here and at {earlier.key.where}; rename one"
                )
        found[name] = entry
    return found


def _refuse_untaken(layer: Layer, solvers: list[str]) -> None:
    for name, entry in layer.keys().items():
        if name in PARAMETERS and not any(name in SOLVERS[solver].takes for solver in solvers):
            takers = ", ".join(solver.name for solver in SOLVERS.values() if name in solver.takes)
            near = nearest(name, (key for solver in solvers for key in SOLVERS[solver].takes))
            advice = f'did you mean "{near}"? Otherwise remove it' if near else "remove it"
            raise entry.key.error(
                f"{name} is not taken by {' or '.join(dict.fromkeys(solvers))}; "
                f"{advice}, or use a solver that takes it: {takers}"
            )


def _refuse_unsimulated(layers: list[Layer], sweeps: list[Sweep]) -> None:
    """Refuse a shared key that the sweeps would take only with `by: simulation`, which none of them has."""
    for name, entry in (item for layer in layers for item in layer.keys().items()):
        if name in PARAMETERS and not any(name in sweep.solver.takes for sweep in sweeps):
            advice = "remove it, or use by: simulation"
            raise entry.key.error(
                f"{name} is only for agent-based simulation, and no sweep runs one; {advice}"
            )


def _refuse_unknown_traits(layer: Layer, sweeps: list[Sweep]) -> None:
    known = dict.fromkeys([*PARAMETERS, *(name for sweep in sweeps for name in taken_by(sweep.solver))])
    for name, entry in layer.keys().items():
        if name not in known and not is_variable(name):
            raise entry.key.error(f"unknown parameter {quoted(name)}; {suggest(name, known)}")


def _read_settings(settings: Iterable[str], keys: set[str]) -> Given:
    """What --set gives to parameters, and to those variables whose keys are among `keys`."""
    from ..parsing.text import parse

    entries = []
    variables: Given = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        where = f"--set {quoted(setting)[1:-1]}"
        if not equals:
            raise InputError(f"{where}: write KEY=VALUE, as in --set bc=3 or --set 'bc=[2, 3]'")
        entry = Entry(Node(key, where), parse(value, lambda _: where))  # noqa: B023
        if (variable := key_of(key.strip())) not in keys:
            entries.append(entry)
        elif variables.setdefault(variable, entry) is not entry:
            raise InputError(f"{where}: {key} is given twice; keep one")
    return variables | read_given(Node(tuple(entries), "--set"), "--set")
