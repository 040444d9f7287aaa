"""A stored result's sweep, from its header alone, and what differs when it is computed again."""

import logging
from collections.abc import Iterator, Mapping
from typing import Any

from ..config.load import Config, from_stored
from ..config.sweep import Sweep
from ..custom import known as rules
from ..custom.rule import Rule, UpdateRule, alike
from ..errors import InputError
from ..identity import VERSION
from ..networks import known
from ..tables.compare import Comparison
from ..tables.files import Reader
from ..tables.provenance import environment
from ..tables.seal import intact

log = logging.getLogger(__name__)


def adopt(held: Mapping[str, Any], families: bool) -> None:
    """Make the networks and opinion-update rules in a result's header known to this process."""
    known.adopt(held.get("networks", {}), families)
    rules.adopt(held.get("rules", {}))


def with_code(config: Config, sweep: Sweep, reader: Reader) -> tuple[Config, Sweep]:
    """The result's sweep, with the rules of --rules in place of the recorded ones of the same names."""
    for recorded in dict.fromkeys(rule for rule in sweep.rules if rule.name in rules.marked()):
        rule = rules.use(rules.marked()[recorded.name])
        subject = f"{reader.path}: the rule {rule.name} under --rules"
        if not _behaves_as(
            rule, recorded, [each for each in sweep.resources.update_rules if each.rule is recorded]
        ):
            if rule.sha256 == recorded.sha256:
                raise InputError(
                    f"{subject} gives other probabilities than when it made this result, though its source "
                    "is the same; something that it imports or reads has changed"
                )
            raise InputError(
                f"{subject} has another source than the one that made this result, and behaves differently; "
                "`gossip info` shows that one"
            )
        if rule.sha256 != recorded.sha256:
            log.info(
                f"{subject} is recorded differently now, as after an edit or an upgrade; it is run as it is"
            )
        rules.remember(rule, recorded.sha256)
    config = from_stored(reader.header["config"], f"{reader.path}: config")
    return config, next(each for each in config.sweeps if each.name == sweep.name)


def _behaves_as(rule: Rule, recorded: Rule, update_rules: list[UpdateRule]) -> bool:
    """Whether a rule gives what the result recorded, for each N and setting of its arguments."""
    if (rule.form, rule.defaults.keys()) != (recorded.form, recorded.defaults.keys()):
        return False
    if not recorded.behaviours:  # a rule in the general form from version 1.2.0: only the rows can tell
        return True
    return all(alike(rule.behaviour(each.N, each.arguments), each.behaviour) for each in update_rules)


def recover(reader: Reader, families: bool = False) -> tuple[Config, Sweep]:
    """A result's config and sweep. With `families`, its stored networks replace those of networkx."""
    try:
        adopt(reader.header, families)
    except InputError as error:
        raise InputError(f"{reader.path}: {error}") from None
    config = from_stored(reader.header["config"], f"{reader.path}: config")
    for sweep in config.sweeps:
        if sweep.name == reader.header.get("sweep"):
            return config, sweep
    raise InputError(f"{reader.path}: its header is damaged: it names no sweep of its config")


def mismatches(reader: Reader, sweep: Sweep, comparison: Comparison) -> list[str]:
    """A line for each difference between a result and its replay. Newly added columns do not count."""
    lines = [f"{name}: no longer computed" for name in reader.header["columns"] if name not in sweep.types]
    if (stored := reader.count_rows()) != comparison.rows:
        lines.append(f"rows: {stored:,} then, {comparison.rows:,} now")
    for name, found in comparison.columns.items():
        size = f", by up to {found.largest:.3g}" if found.largest < float("inf") else ""
        lines.append(f"{name}: {found.rows:,} of {stored:,} rows differ{size} ({found.first})")
    return lines


def changes(reader: Reader, config: Config) -> list[str]:
    """A line for each change since a result was made: of the code, the libraries or the file itself."""
    then = dict(_leaves({"gossip": reader.header["version"], **reader.header["environment"]}))
    now = _leaves({"gossip": VERSION, **environment()})
    lines = [
        f"{name}: {then.get(name)} then, {value} now" for name, value in now if then.get(name, value) != value
    ]
    if _draws_binomials(config) and any(line.startswith(("numba", "numpy")) for line in lines):
        lines.append(
            "the likely cause is the library: Wright–Fisher simulations above N = 4096 use numba's binomial, "
            "whose draws differ between its versions; the statistics are the same"
        )
    if intact(reader.path) is False and not reader.resaved:
        lines.append("the file no longer matches its checksum, so it was edited")
    if reader.resaved:
        lines.append("a spreadsheet has saved the file again, and may have rounded it")
    elif config.sha256 != reader.header["config_sha256"] and reader.header["version"] == VERSION:
        lines.append("the config in the header does not match its hash, so it was edited")
    return lines


def _draws_binomials(config: Config) -> bool:
    spans = [grid.span for sweep in config.sweeps for grid in sweep.grids]
    return any("process" in s and s.has("process", "wright_fisher") and s.most("N") > 4096 for s in spans)


def _leaves(tree: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in tree.items():
        yield from _leaves(value) if isinstance(value, dict) else [(name, value)]
