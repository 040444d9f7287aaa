"""Whether a layer of a plot can be drawn from its table, which is known before anything is computed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..errors import suggest
from ..parsing.nodes import Node, quoted
from ..spec.placement import placing
from .plot_keys import KINDS, QUANTITY_KEYS
from .plot_quantities import Quantity, columns_named, is_expression, scan_of
from .sweep import Sweep

if TYPE_CHECKING:
    from .plot_data import DataTable

Keys = dict[str, Any]  # of one layer, with its panel's `facet` if it is the first


def check_sweep_layer(layer: Keys, nodes: dict[str, Node], sweep: Sweep) -> None:
    kind, types, solver = KINDS[layer["kind"]], sweep.types, sweep.solver
    if kind.canvas == "simplex":
        sizes = (3,) if layer["kind"] == "path" else (2, 3)
        if len(solver.type_names) not in sizes:
            count = "two or three" if 2 in sizes else "just three"
            raise nodes[""].error(f"{layer['kind']} is drawn on a simplex, which needs {count} types")
    for needed in kind.columns:
        if not types.keys() & needed.replace("*", solver.type_names.keys[0]).split("|"):
            if layer["kind"] == "distribution" and solver.name == "stationary":
                raise nodes[""].error(
                    "distribution needs a row for each state; add `output: states` to the sweep's params"
                )
            raise nodes[""].error(f"{layer['kind']} ({kind.meaning}) cannot draw {solver.name}")
    if kind.canvas == "network" and "member" not in types and not placing(types):
        raise nodes[""].error(
            "a network is coloured by a row for each individual; use positions, or `at: each`"
        )
    scan = scan_of(sweep)
    named = columns_named(layer, scan)
    if layer["kind"] == "region" and scan and scan.is_axis_of(layer):
        if scan.goal in ("max", "min"):
            raise nodes[""].error(
                f"find with {scan.goal} has no condition whose region to shade; use kind: line"
            )
    elif layer["kind"] == "region" and "z" not in layer:
        shaded = "windows" if layer["y"] == ["tau_star"] else "stable"
        if shaded not in types:
            raise nodes[""].error("a region needs y: tau_star, or z: a column that is true inside it")
    if "average" in layer:
        _check_average(layer, named, nodes, {name for names in solver.errors.values() for name in names})
        for column in (name for name in layer["average"] if name in solver.types):
            raise nodes["average"].error(f"{column} is a result, but average needs a parameter, such as seed")
    for key, columns in named.items():
        for column in columns:
            if column == "mix" and key in ("color", "style", "facet"):
                continue
            _check_known(column, key, nodes.get(key, nodes[""]), types, f"{solver.name} gives")
            if types.get(column) is str and _needs_numbers(key, layer):
                raise nodes[key].error(f"{column} holds words, but {key} needs numbers; use it for color")
    if layer["kind"] == "region" and scan and not scan.is_axis_of(layer):
        _check_region_axes(layer, nodes, sweep, scan.vary)


def _check_region_axes(layer: Keys, nodes: dict[str, Node], sweep: Sweep, vary: str) -> None:
    """Refuse a region on an axis that moves with what `find` found, since its rows form no grid."""
    if layer["y"] == ["tau_star"] and "z" not in layer:  # the stable windows need no grid
        return
    for key, text in (("x", layer["x"]), *(("y", text) for text in layer["y"])):
        sources = [text] if text in sweep.types else Quantity.read(text, key, sweep.types).sources.values()
        if any(source not in sweep.parameter_types for source in sources):
            raise nodes[key].error(
                f"a region of find needs {vary} itself as x or y, but {key} is {text}; use kind: line, "
                f"or tie {vary} to a variable that has the scale you want, and vary that"
            )


def check_data_layer(layer: Keys, nodes: dict[str, Node], table: "DataTable") -> None:
    if KINDS[layer["kind"]].canvas != "axes":
        raise nodes[""].error(f"{layer['kind']} draws a solver's results, and cannot draw {table.name}")
    if layer["kind"] == "region" and "z" not in layer:
        raise nodes[""].error(f"a region of {table.name} needs z: a column that is true inside it")
    named, types = columns_named(layer), table.types
    if "average" in layer:
        _check_average(layer, named, nodes, set())
    for key, columns in named.items():
        for column in columns:
            # A column of words is called numbers here, so that the message below can name the cell.
            sources = _check_known(
                column, key, nodes[key], types | dict.fromkeys(table.words, float), f"{table.name} has"
            )
            for source in sources:
                if source in table.faults:
                    raise nodes[key].error(table.faults[source])
                is_meant_as_numbers = key in QUANTITY_KEYS and (source != column or source in table.mixed)
                if types[source] is str and (is_meant_as_numbers or _needs_numbers(key, layer)):
                    cause = table.words.get(source, f"{source} holds words")
                    raise nodes[key].error(f"{key} needs numbers; {cause}")


def _check_known(column: str, key: str, node: Node, types: Mapping[str, type], table_has: str) -> list[str]:
    """Refuse what is neither a column nor an expression of columns. Return the columns that it reads."""
    if column in types:
        return [column]
    if key not in QUANTITY_KEYS or not is_expression(column):
        raise node.error(f"{table_has} no column {quoted(column)}; {suggest(column, types)}")
    quantity = Quantity.read(Node(column, node.where, node.hint), key, types)
    if key == "mask" and not quantity.is_condition:
        raise quantity.expression.error("it must be true or false; compare it, as in x > 0")
    return list(quantity.sources.values())


def _needs_numbers(key: str, layer: Keys) -> bool:
    is_over_a_grid = "z" in layer and KINDS[layer["kind"]].fills
    return key in ("z", "mask", "error", "at", "above") or (key == "y" and not is_over_a_grid)


def _check_average(layer: Keys, named: Keys, nodes: dict[str, Node], errors: set[str]) -> None:
    """Refuse to use an averaged column in another key, or a single row's error for an average."""
    if KINDS[layer["kind"]].canvas != "axes":
        raise nodes["average"].error(f"{layer['kind']} cannot average; choose one row with `where`")
    for key, columns in named.items():
        for column in columns:
            if column in layer["average"] and key not in ("average", "where", "above"):
                raise nodes[key].error(
                    f"{column} is averaged over, so it cannot also be {key}; remove it from one of the two"
                )
            if key == "error" and column in errors:
                raise nodes[key].error(
                    f"{column} is the error of one row, not of an average; "
                    "remove error, and the bars show one standard deviation of the rows"
                )
