"""Which of a config's values a methods text fails to state. It shares no code with what writes the text.

A value counts as stated if it stands in a sentence that also has its parameter's cue, or its key.
"""

import math
import re

from gossipcli.config.parameters import PARAMETERS
from gossipcli.spec.model import TRAITS

CUES = {
    "norm": "assessed|followed", "judge": "assessment rule", "act": "action rule|intended to",
    "norm_p": "with a bad", "norm_q": "against a bad", "norm_gc": "with a good", "norm_gd": "against a good",
    "generous_assessment": "became good|assessment generosity", "generous_action": "would have|action gen",
    "bc": "b/c", "ua": "u_a", "ue": "u_e", "N": r"\bN =", "types": "types of", "mix": "frequencies of",
    "listen_cost": "[Ll]istening", "speak_cost": "[Bb]eing heard", "self_reports": "about themselves",
    "listen": "asked", "speak": "was heard", "boast": "itself as good", "slander": "others as bad",
    "flatter": "others as good", "circle": "circle", "at": "placed", "initial_views": "good with prob",
    "witness": "[Oo]bservation", "observe": "donor with prob", "misperceive": "opposite",
    "empathy": "empathy", "looks": "observations", "forgive": "at most", "slip": "[Ii]ntended defection",
    "groups": "gossip group", "mixing": "of conversations", "network": "nodes of", "degree": "degree",
    "rewiring": "rewiring", "network_seed": "seed", "tau": "τ =", "consult": "Q =", "sources": "sources",
    "quorum": "at least", "hearing": "rule", "noise": r"μ\+ν", "beta": "β", "mu": "μ =", "nu": "ν =",
    "beta_in": "shared a group|β_in", "beta_out": "did not|β_out", "process": "process", "omega": "ω =",
    "mutation": "mutated", "exploration": "mutated", "self_play": "averaged", "closure": "closure",
    "against": "invasion by", "by": "[Ii]nvasion fitness", "r0": "r_0", "t": r"\bt =", "eta": "η =",
    "method": "simulations used", "payoffs": "payoff", "burn_in": "burn-in", "generations": "generations",
    "precision": "standard error", "seed": "seed", "replicates": "run", "output": "recorded|report",
    "record_every": "intervals",
}  # fmt: skip
WORDS = {f"L{n}": "each of the leading eight" for n in range(1, 9)} | {
    "SJ": "Stern Judging", "SS": "Simple Standing", "SH": "Shunning", "SC": "Scoring",
    "DDDD": "ALLD|to defect", "CCCC": "ALLC|to cooperate", "DCDC": "DISC", "CDCD": "pDISC",
    "shared": "simultaneous", "own": "solitary", "moran": "Moran", "wright_fisher": "Wright",
    "events": "every conversation", "counts": "approximation", "auto": "one step", "spread": "variation",
    "summary": "mean", "trajectory": "intervals", "states": "each state", "both": " and ", "inf": "∞",
    "theory": "", "none": "", "small_world": "small-world", "scale_free": "scale-free",
}  # fmt: skip
SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def numbers_in(sentence):
    """Every number that a sentence writes, and each one that an evenly spaced range in it stands for."""
    sentence = re.sub(r"(?<=\d),(?=\d{3})", "", sentence)
    sentence = re.sub(r"(?:([\d.]+) × )?10(⁻?[⁰¹²³⁴-⁹]+)", lambda m: f"{m[1] or 1}e{m[2]}", sentence)
    sentence = sentence.translate(SUPERSCRIPTS)
    number = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
    found = [float(text) for text in re.findall(number, sentence)]
    found += [int(a) / int(b) for a, b in re.findall(r"(\d+)/([1-9]\d*)", sentence)]
    for low, high, size in re.findall(rf"({number}) to ({number}) \((\d+) evenly", sentence):
        found += [float(low) + (float(high) - float(low)) * i / (int(size) - 1) for i in range(int(size))]
    return found


def leaves(value):
    """The numbers and words that must be found for one value of a config."""
    if isinstance(value, list):
        return [leaf for member in value for leaf in leaves(member)]
    if not isinstance(value, dict):
        return [value]
    if value.get("num") == 2:
        return [value["from"], value["to"]]
    if all(member == {} for member in value.values()):  # types
        return list(value)
    return leaves([member for key, member in value.items() if key not in ("sha256", "scale")])


def has(sentence, leaf):
    if isinstance(leaf, bool):
        words = "true|included|could gossip|could or" if leaf else "false|other ind|could not"
        return bool(re.search(words, sentence))
    if not isinstance(leaf, str):
        return any(math.isclose(leaf, each, abs_tol=1e-12) for each in numbers_in(sentence))
    in_turn = leaf.isdigit() and re.search(r"each of the \d+ individuals", sentence)
    every_rule = re.fullmatch("[GB]{8}|[CD]{4}", leaf) and re.search(r"each of the (256|16) ", sentence)
    return bool(in_turn or every_rule or leaf in sentence or re.search(WORDS.get(leaf, "$^"), sentence))


def declaration(key):
    """The parameter or trait that a key gives, and its default. A rule's argument has neither."""
    if key in PARAMETERS:
        return key, PARAMETERS[key].default
    trait = max((name for name in TRAITS if key.startswith(f"{name}_")), key=len, default=None)
    return trait, None if trait is None or TRAITS[trait].of_sweep else TRAITS[trait].default


def is_first_type_alone(mix):
    """Which is the default with `types`."""
    return isinstance(mix, dict) and next(iter(mix.values())) == 1 and "grid" not in mix


def chosen_values(sweep):
    """Each key of a resolved sweep with its values, unless those are just the default."""
    for given in (sweep.get("variables", {}), sweep["params"], *sweep.get("cases", ())):
        for key, value in given.items():
            default = declaration(key)[1]
            filled_in = {"mixing": 1, "closure": "agents", "mix": {"allc": 0, "alld": 0, "disc": 1}}
            if key == "mix" and "types" in sweep["params"] and is_first_type_alone(value):
                continue
            if value not in (default, str(default), "none", filled_in.get(key)):
                yield key, value


def missing(sweep, markdown):
    """The keys and values of a resolved sweep that the Markdown text does not state."""
    text = re.sub(r"\\(.)", r"\1", markdown.partition("**References**")[0])
    text = re.sub(r"^\*\*.*\*\*$", "", text, flags=re.MULTILINE)  # a title may mention values too
    sentences = re.split(r"(?<!\bal)\.\s+", text)
    found = []
    for key, value in chosen_values(sweep):
        cue = f"`{key.removeprefix('hearing_')}`|`{key}`|{CUES.get(declaration(key)[0], '$^')}"
        about_it = [each for each in sentences if re.search(cue, each, re.I * key.startswith("hearing_"))]
        found += [(key, leaf) for leaf in leaves(value) if not any(has(each, leaf) for each in about_it)]
    expressions = [*sweep.get("derive", {}).values(), *list(sweep.get("find", {}).values())[1:]]
    return found + [("expression", each) for each in expressions if f"`{each}`" not in text]
