"""The JSON Schema of a config, from the declarations that the checks use."""

from ..parsing.domains import Domain, Schema, closed, one_or_more
from ..parsing.values import Values
from ..spec.model import TRAITS
from .find import find_schema
from .load import IGNORED_KEYS, SOLVER, SWEEP_NAME
from .parameters import PARAMETERS
from .plot import plot_schema
from .taken import ARGUMENT, trait
from .variables import VARIABLE


def schema() -> Schema:
    """The JSON Schema of a config, with only the documented spellings.

    `gossip sweep --dry-run` accepts more spellings, and makes more checks.
    """
    definitions: Schema = {"plot": plot_schema()}
    spellings: Schema = {}
    for p in PARAMETERS.values():
        default = {} if p.default is None else {"default": Values((p.default,)).plain()}
        description = {"description": f"{p.meaning} ({p.domain.allowed()})"}
        definitions[p.name] = description | one_or_more(p.domain.schema()) | default
        spellings |= {name: _use(p.name) for name in (p.name, *p.aliases)}
    traits = {name: one_or_more(trait(name).domain.schema()) for name in TRAITS}
    by_name = {"type": "object", "additionalProperties": {"anyOf": [closed(traits), {"type": "null"}]}}
    definitions["types"]["anyOf"] = [by_name, one_or_more({"type": "string"})]
    by_column = {f"^{name}_(?!(p|q|in|out|cost)$)": own for name, own in traits.items()}
    by_column["^hearing_"] = one_or_more(ARGUMENT.schema())
    definitions["params"] = closed(spellings) | {"patternProperties": by_column}

    shared = {"params": _use("params"), "cases": one_or_more(_use("params")), "plot": _use("plot")}
    shared["variables"] = _by_own_name("axes of your own", one_or_more(VARIABLE.domain.schema()))
    shared["derive"] = _by_own_name("more columns, each an expression", Domain().schema())
    shared["find"] = find_schema()
    sweep = {"solver": SOLVER.schema(), **shared}
    sweeps = {
        "type": "object",
        "minProperties": 1,
        "propertyNames": {"pattern": f"^{SWEEP_NAME}$"},
        "additionalProperties": closed(sweep, "solver"),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "gossip config",
        **closed({"title": Domain().schema(), **sweep, "sweeps": sweeps}),
        "patternProperties": {f"^({IGNORED_KEYS})$": {}},
        "oneOf": [{"required": ["solver"]}, {"required": ["sweeps"]}],
        "$defs": definitions,
    }


def _by_own_name(description: str, value: Schema) -> Schema:
    return {"description": description, "type": "object", "additionalProperties": value}


def _use(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}
