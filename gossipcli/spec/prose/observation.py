"""How actions are observed, in words."""

from collections.abc import Iterator

from .setting import Setting
from .text import cite, listing

_SOLITARY = "solitary, so that each observer assessed a donor by a separately sampled action"
_SIMULTANEOUS = (
    f"simultaneous {cite('hilbe2018private')}, so that all observers of a donor saw the same action"
)


def describe(setting: Setting) -> Iterator[str]:
    if not setting.has_game:
        return
    shared = setting.using("witness")
    if solitary := setting.besides(shared):
        yield solitary.sentence(f"observation was {_SOLITARY}")
    if shared:
        kinds = shared.either("witness", {"own": _SOLITARY, "shared": _SIMULTANEOUS})
        yield shared.sentence(f"observation was {kinds}")
    if some := setting.using("observe", "misperceive"):
        clauses = [
            some.clause("observe", "assessed a given donor with probability {} per generation"),
            some.clause("misperceive", "saw an action as its opposite with probability {}"),
        ]
        yield some.sentence(f"an observer {listing(clauses)}")
    if some := setting.using("empathy"):
        yield some.sentence(
            f"with probability {some['empathy']}, an observer assessed with empathy, that is, by the donor's "
            f"view of the recipient {cite('radzvilavicius2019empathy')}"
        )
    if some := setting.using("looks"):
        limit = f"at most {some['forgive']}" if some.using("forgive") else "none"
        yield some.sentence(
            f"an assessment rested on {some['looks']} observations, and was good if {limit} of them gave a "
            f"bad assessment {cite('michelmata2024private')}"
        )
    if some := setting.using("slip"):
        # Errors in both directions, under simultaneous observation, are Fujimoto and Ohtsuki's model.
        work = f" {cite('fujimoto2023stability')}" if some.using("witness") else ""
        yield some.sentence(f"intended defection became cooperation with probability {some['slip']}{work}")
