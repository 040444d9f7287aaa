"""A methods section for one or more results: the model, the computation, the software and the caveats."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..config.load import digest
from ..errors import InputError
from ..spec.contacts import Contacts
from ..spec.model import PARTS
from ..spec.prose.text import authors_of, cite, code, heading, listing, named, verbatim
from ..spec.transmission import Transmission
from . import design, solvers, theories
from .formats import FORMATS
from .study import Study, cautions

_PREPRINT, _ARTICLE = "kawakatsu2023preprint", "kawakatsu2024gossip"
log = logging.getLogger(__name__)


def methods_of(paths: Sequence[Path], format: str) -> str:
    """The methods section of these results, in one of `FORMATS`. What the author must check is logged."""
    if format not in FORMATS:
        raise InputError(f"format is {format!r}; choose from {', '.join(FORMATS)}")
    if not paths:
        raise InputError("methods needs at least one result")
    studies = [Study.read(path) for path in dict.fromkeys(paths)]
    text = FORMATS[format](paragraphs(studies))
    if format != "bibtex":
        for note in _notes(studies):
            log.warning(note)
    return text


def paragraphs(studies: Sequence[Study]) -> list[list[str]]:
    """For each result its title, its model and its computation, and last the software with its caveats."""
    found: list[list[str]] = []
    first_with: dict[tuple[str, ...], Study] = {}  # by the sentences of the model
    title = ""
    for study in studies:
        if (study.title or "").strip() not in ("", title):
            title = str(study.title).strip()
            found.append([heading(title)])
        model, computation = _model_and_computation(study)
        earlier = first_with.setdefault(tuple(model), study)
        if earlier is study or len(study.setting.cases) > 1:
            found += [[*_opening(study, is_alone=len(studies) == 1), *model], computation]
        else:
            same = f"For {_label(study)}, the model was the same as for {_label(earlier)}."
            found.append([same, *computation])
    return [*found, list(_software(studies))]


def _model_and_computation(study: Study) -> tuple[list[str], list[str]]:
    # Groups and networks are easier to explain once gossip has been.
    parts = [part for part in PARTS.values() if part is not Contacts]
    parts.insert(parts.index(Transmission) + 1, Contacts)
    model = [sentence for part in parts for sentence in part.describe(study.setting)]
    computation = [
        *solvers.DESCRIPTIONS[study.sweep.solver.name](study),
        *theories.describe(study),
        *theories.initial_views(study),
        *design.combinations(study),
        *design.further_results(study),
        *design.without_effect(study),
        *_failures(study),
    ]
    # This comes last, once every other sentence has read its values.
    return [*model, *study.setting.unstated()], computation


def _label(study: Study) -> str:
    return f"the results in {named(study.path.name)}"


def _opening(study: Study, is_alone: bool) -> Iterator[str]:
    start = "We" if is_alone else f"For {_label(study)}, we"
    extended = ", with the extensions described here" if _is_extended(study) else ""
    yield f"{start} used the model of gossip and indirect reciprocity of {authors_of(_ARTICLE)}{extended}."
    if (cases := len(study.setting.cases)) > 1:
        yield f"We studied {cases:,} cases, which differ in their parameter values as detailed below."


def _is_extended(study: Study) -> bool:
    features = (feature for case in study.setting.cases for feature in case.model.features)
    return any(not feature.in_paper for feature in features)


def _failures(study: Study) -> Iterator[str]:
    failed = study.header.get("failed")
    if isinstance(failed, int) and failed:
        yield f"The computation failed at {failed:,} of {study.asked.size:,} points, which have no results."


def _software(studies: Sequence[Study]) -> Iterator[str]:
    versions = listing(verbatim(study.header["version"]) for study in studies)
    several = len({study.header["version"] for study in studies}) > 1
    yield (
        f"All results were computed with version{'s' * several} {versions} of the software {code('gossip')} "
        f"(Python package {code('gossipcli')})."
    )
    yield (
        f"The software follows the model's preprint {cite(_PREPRINT)}, with its misprints corrected. The "
        "published article was compared with the preprint only in part, and its later Correction not at all."
    )
    if own := [extension for study in studies for extension in theories.extensions(study)]:
        yield (
            f"Our calculations go beyond the original work in using {listing(own)}. This theory has not been "
            "peer reviewed, and only approximates the agent-based model. The software's manual derives it "
            f"({code('docs/derivations.md')}) and reports where it was compared with simulation."
        )
    if any(study.setting.having("method", "counts") for study in studies):
        yield (
            "The approximate simulation method is the software's own and has not been peer reviewed; its "
            f"manual describes it ({code('docs/counts.md')}) with the range in which it was checked."
        )


def _notes(studies: Sequence[Study]) -> Iterator[str]:
    """What the author must check, which is no part of the text."""
    for study in studies:
        if digest(study.header["config"]) != study.header["config_sha256"]:
            yield f"{study.path}: the config in the header does not match its hash, so it was edited."
        yield from (f"Warning from {study.path.name}: {warning}" for warning in cautions(study.asked))
    yield (
        "A result's header does not hold the warnings that its rows raised, so this text cannot report them. "
        "To see them, run `gossip rerun` on the result."
    )
