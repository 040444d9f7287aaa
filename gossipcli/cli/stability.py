"""`gossip stability`: for which amounts of gossip all-DISC resists invasion."""

from collections.abc import Collection
from dataclasses import replace
from math import inf

import numpy as np

from ..analysis.invasion import UNDECIDED
from ..analysis.windows import FADES, Windows
from ..config.layers import Given
from ..config.parameters import PARAMETERS
from ..encoding import visible
from ..errors import InputError
from ..model.invasion import INVADERS
from ..model.reputations import CLOSURES
from ..networks.network import counted
from ..numerics.fixed_point import NotSettled
from ..spec.contacts import Contacts
from ..spec.norms import ACTION_RULE_NAMES, ACTION_RULES, DISC, NORM_CODES
from ..spec.part import parameters_in
from ..spec.transmission import AMOUNTS, BIAS_BY_GROUP
from . import verdicts
from .flags import Json, RuleFiles, parameter_flags, read_flags
from .phrases import Row, capitalised, gossip_amount, listing, setting, spans
from .point import one_point, point_of, print_json, solve_point, solve_rows, warnings_of
from .rivals import who_invades_whom
from .terminal import say, table, tell

_FOR_SENTENCES = ("stable_at_0", "warnings", "undecided_range")  # cells that no solver has


@parameter_flags("stability")
def stability(rules: RuleFiles = None, as_json: Json = False, **flags: list[str] | None) -> None:
    """Find how much gossip keeps all-DISC stable against invasion.

    All-DISC is a population of discriminators, and the command also gives its cooperation rate. With --tau
    or --consult, it says whether that much gossip is enough, and which strategy invades if it is not. Where
    no theory covers the model, or to check one that does, --by simulation runs an agent-based simulation.

    \b
    Examples:
      gossip stability --norm SJ --bc 5
      gossip stability --norm shunning --bc 3 --tau 0.4 --noise 2
      gossip stability --network village.csv
      gossip stability --norm L5 --against all
      gossip stability --types SJ,SS
      gossip stability --norm L1 --groups 4 --mixing 0.1 --N 40 --by simulation
      gossip stability --tau 0.4 --by theory,simulation
    """
    if methods := flags["by"]:  # one list, from --by theory,simulation or from two flags
        flags["by"] = [f"[{', '.join(text.strip('[] ') for text in methods)}]"]
    given = read_flags(flags)
    if "by" in given and "simulation" in PARAMETERS["by"].domain.read(given["by"].value, "by").items:
        from .simulated import simulated_verdict

        simulated_verdict(given, as_json)
        return
    question = _Question({name: entry for name, entry in given.items() if name != "by"})
    for note in (*question.threshold.notes, *question.idle()):
        (tell if as_json else say)(note)
    if "types" in question.given:
        who_invades_whom(question.threshold, question.at_amount, question.at_zero, as_json)
        return
    try:
        row = question.solve()
    except NotSettled as failure:
        if not question.at_amount:
            raise
        _without_ranges(question, failure, as_json)
        return
    compares = bool(row["noise"]) and not question.threshold.beyond
    rows = {
        c: row if c == row["closure"] else question.solve(closure=c)
        for c in (CLOSURES if compares else [row["closure"]])
    }
    differing = [closure for closure, other in rows.items() if _qualitative(other) != _qualitative(row)]
    if as_json:
        print_json({name: value for name, value in row.items() if name not in _FOR_SENTENCES})
        for line in (*verdicts.fading(row), *row["warnings"]):
            tell(line)
        if differing:
            tell(
                f"The qualitative result differs under another closure: {', '.join(differing)}. "
                "Compare them without --json."
            )
        return

    say(setting(row) + "\n")
    say(verdicts.verdict(row))
    say(
        verdicts.enough(row, question.counted_fates(row))
        if "stable" in row
        else verdicts.limiting_cooperation(row)
    )
    for line in (*verdicts.fading(row), *row["warnings"], *verdicts.caveats(row)):
        say(line)
    if question.structured:
        say(question.beside_well_mixed(row))
        say(question.best_position(row))
    say()
    cells = {
        c: verdicts.cells(each, question.by_invader(c), question.fates(each)) for c, each in rows.items()
    }
    head = ["closure", *rows] if compares else []
    table(head, [[label, *(column[label] for column in cells.values())] for label in cells[row["closure"]]])
    if row["against"] == "all":
        say()
        for line in question.other_rules(row):
            say(line)
    if compares:
        say()
        for closure in differing:
            say(f"The result differs under `{closure}`: {verdicts.stable_when(rows[closure])}.")
        say(
            "With noise, the paper can be read in three ways, called closures: `figures` reproduces its "
            "figures, `text` follows its equations as printed, and `agents` matches agent-based simulation."
        )


def _without_ranges(question: "_Question", failure: NotSettled, as_json: bool) -> None:
    """Answer for the amount of gossip that was given, where the search over all amounts has failed."""
    assert question.at_amount
    row = solve_point(question.at_amount)
    diagnostics = [
        f"At {gossip_amount(row)}, {diagnostic}." for diagnostic in warnings_of(question.at_amount, row)
    ]
    diagnostics.append(f"The stable range is not known, since at some other amount of gossip {failure}.")
    if as_json:
        print_json(row)
    else:
        say(setting(row) + "\n")
        say(verdicts.enough(row | {"windows": Windows()}, question.counted_fates(row)))
    for line in diagnostics:
        (tell if as_json else say)(line)


def _qualitative(row: Row) -> object:
    """What two closures must share to agree qualitatively: stability, and which ends of windows are open."""
    return row.get("stable"), [(low == 0, high == inf) for low, high in row["windows"]]


def _rule_name(rule: str) -> str:
    """An action rule's name. DCDC keeps its letters, since DISC here means the residents' own rule."""
    return rule if rule == "DCDC" else ACTION_RULE_NAMES.get(rule, rule)


def _without(given: Given, names: Collection[str]) -> Given:
    return {name: entry for name, entry in given.items() if name not in names}


class _Question:
    """The flags, put to each solver that has a part of the answer."""

    def __init__(self, given: Given) -> None:
        self.given = given
        self.at_amount = one_point("stability", "stability", given) if given.keys() & AMOUNTS else None
        self.threshold = one_point("stability", "threshold", given)
        model = point_of(self.threshold).model
        no_gossip = read_flags({"consult" if model.transmission.by_source else "tau": ["0"]})
        self.at_zero = one_point("stability", "stability", _without(given, AMOUNTS) | no_gossip)
        self.structured = model.contacts.is_structured

    def solve(self, **instead: object) -> Row:
        """The rows of `threshold` and `stability` as one, with the cells in `_FOR_SENTENCES`."""
        at_amount = solve_point(self.at_amount, **instead) if self.at_amount else {}
        windows = solve_point(self.threshold, **instead)
        where = "At the longest gossip" if windows["n_windows"] == 0 else "In or beside the stable range"
        places = {
            diagnostic: [where] for diagnostic in warnings_of(self.threshold, {**windows, FADES.key: 0})
        }
        for diagnostic in warnings_of(self.at_amount, at_amount) if self.at_amount else ():
            places[diagnostic] = [*places.get(diagnostic, []), f"at {gossip_amount(at_amount)}"]
        diagnostics = [f"{capitalised(listing(own))}, {diagnostic}." for diagnostic, own in places.items()]
        try:
            stable_at_0 = solve_point(self.at_zero, **instead)["stable"]
        except NotSettled:  # which was not asked about, and must not cost the user the answer
            stable_at_0 = False
            diagnostics.append(
                "Without any gossip, reputations have not settled, so the ranges leave that case out."
            )
        extra = {
            "stable_at_0": stable_at_0,
            "warnings": diagnostics,
            "undecided_range": windows[UNDECIDED.key],
        }
        return windows | at_amount | extra

    def idle(self) -> list[str]:
        """A sentence about each flag that has no effect on any part of the answer."""
        at_amount = (self.at_amount or self.threshold).idle
        return [sentence for name, sentence in self.threshold.idle.items() if name in at_amount]

    def by_invader(self, closure: str) -> dict[str, Row]:
        """The answer against each invader alone, except in groups or on a network, where it is slow."""
        return (
            {} if self.structured else {n: self.solve(closure=closure, against=n) for n in INVADERS["both"]}
        )

    def fates(self, row: Row) -> dict[str, int]:
        """The fates of ALLC and ALLD at the given amount of gossip, if there is one."""
        if not self.at_amount:
            return {}
        found = {}
        for name in INVADERS["both"]:
            resisted = solve_point(self.at_amount, closure=row["closure"], against=name)["stable"]
            found[name] = verdicts.fate(row[f"lambda_{name.lower()}"], resisted, row["bc"])
        return found

    def counted_fates(self, row: Row) -> dict[str, int]:
        """The fates of the invaders that `against` names, at the given amount of gossip."""
        if row["against"] != "all":
            return {name: fate for name, fate in self.fates(row).items() if name in INVADERS[row["against"]]}
        growths = {each["rule"]: each["growth"] for each in self._invaders()}
        del growths[_own_rule(row)]
        return {
            _rule_name(rule): verdicts.fate(growth, growth < 0 or row["stable"], row["bc"])
            for rule, growth in growths.items()
        }

    def _invaders(self, **instead: float) -> list[Row]:
        given = _without(self.given, AMOUNTS) if instead else self.given
        return list(solve_rows(one_point("stability", "invaders", given, **instead)))

    def other_rules(self, row: Row) -> list[str]:
        given = verdicts.given_amount(row)
        lines, resisted = [], 0
        for rule in (rule for rule in ACTION_RULES if rule != _own_rule(row)):
            gaps = solve_point(self.threshold, against=rule)["windows"].gaps()
            for low, high in gaps:
                inside = {"consult" if gaps.by_source else "tau": min((low + high) / 2, low + 1)}
                grows = self._invaders(**inside)[ACTION_RULES.index(rule)]["growth"] > 0
                (span,) = spans(replace(gaps, intervals=((low, high),)), given, from_zero=False)
                lines.append(f"{_rule_name(rule)} {'invades' if grows else 'is neutral'} for {span}.")
            resisted += not gaps
        at_any = " once there is any gossip" * (given == 0)  # the ranges leave out τ = 0 itself
        if resisted:
            lines.append(
                f"{'The other' if lines else 'All'} {resisted} rule{'s' * (resisted > 1)} never "
                f"invade{'s' * (resisted == 1)}{at_any}."
            )
        return [
            *lines,
            f"{_own_rule(row)} acts just as the residents do, so it is neutral and is not counted.",
        ]

    def beside_well_mixed(self, row: Row) -> str:
        """Compare with a well-mixed population of the same size. Groups stay if a bias depends on them."""
        point = point_of(self.threshold)
        structure, biased = point.model.structure, BIAS_BY_GROUP.used(point.model)
        assert structure is not None
        percents = 100 * np.bincount(structure.group, structure.sizes) / structure.N
        groups = "/".join(map(repr, percents.tolist())) if biased and len(percents) > 1 else "1"
        given = _without(self.given, [*parameters_in(Contacts), *AMOUNTS])
        freely = read_flags({"groups": [groups], "mixing": ["1"], "N": [str(structure.N)]})
        mixed = _Question(given | freely).solve()
        same = ", with the same bias," if biased else ""
        text = f"In one well-mixed group of {structure.N}{same} it is {verdicts.stable_when(mixed)}"
        if 0 < mixed["tau_star"] < inf and 0 < row["tau_star"] < inf:
            text += f": τ* here is {row['tau_star'] / mixed['tau_star']:.3g} times that"
        return f"{text}."

    def best_position(self, row: Row) -> str:
        tau = row.get("tau", row["tau_star"])
        try:
            positions = solve_rows(one_point("stability", "positions", self.given, tau=tau))
        except InputError as error:
            return f"No positions are compared: {error}"
        when = gossip_amount(row) if "tau" in row else "τ = ∞" if tau == inf else f"τ = τ* = {tau:.4g}"
        most = max(each["lambda_alld"] for each in positions)
        best = [each for each in positions if each["lambda_alld"] > most - 1e-8 * (1 + row["bc"])]
        if len(best) == len(positions):
            return f"At {when}, defection pays alike at every position."
        names = [visible(each["member"]) for each in best[:3]] + [f"{len(best) - 3} more"] * (len(best) > 3)
        where = f"for {listing(names)}" if "network" in row else f"in group {listing(names)}"
        if "network" in row and len(best) == 1:
            where += f", who hears from {counted(best[0]['degree'], 'individual')}"
        earns = f"{abs(most):.3g} {'more' if most > 0 else 'less'} than" if most else "as much as"
        return f"At {when}, defection pays best {where}: there ALLD earns {earns} DISC."


def _own_rule(row: Row) -> str:
    own = NORM_CODES[row["norm"]].act if row["norm"] in NORM_CODES else DISC
    return str(row.get("act", own))
