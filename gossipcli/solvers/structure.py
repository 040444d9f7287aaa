"""Values beyond the paper that make no sense together, whatever the solver."""

from itertools import product

import numpy as np

from ..networks.families import FAMILIES, objection
from .framework.solver import Refusal
from .points import Span, group_sizes
from .traits import check_types

_LARGEST_GROUPS = 10**9  # people


def check_structure(span: Span) -> None:
    check_types(span)
    _check_looks(span)
    _check_sources(span)
    _check_groups(span)
    _check_networks(span)
    grouped = "groups" in span or ("network" in span and all(s.has_groups for s in span.values["network"]))
    if "beta_in" in span and not grouped:
        raise Refusal(
            "beta_in and beta_out need groups: give groups, or a network with the option groups; "
            "otherwise use beta",
            *("beta_in", "beta_out"),
        )


def _check_looks(span: Span) -> None:
    forgive, looks = np.max(span.get("forgive", 0)), np.min(span.get("looks", 1))
    if forgive >= looks:
        raise Refusal(
            f"forgive is {forgive}, but must be less than looks, which is {looks}, or nobody is ever thought "
            "bad; to pair several values of the two, use cases",
            *("forgive", "looks"),
        )


def _check_sources(span: Span) -> None:
    if "sources" not in span:
        return
    if "tau" in span:
        raise Refusal("sources and quorum go with consult, not with tau", "sources", "quorum", "tau")
    if span.most("noise") > 0:
        raise Refusal("sources take no noise; set the noise to 0, or use tau", "sources", "quorum", "noise")
    if span.most("sources") > span.least("N"):
        raise Refusal(
            f"sources is {span.most('sources'):g}, but N is only {span.least('N'):g}", "sources", "N"
        )


def _check_groups(span: Span) -> None:
    if "groups" not in span:
        return
    if span.most("N") > _LARGEST_GROUPS:
        raise Refusal(
            f"with groups, N counts people, up to {_LARGEST_GROUPS:,}; by default it is 100", "N", "groups"
        )
    for groups in span.values["groups"]:
        if 0 in group_sizes(groups, int(span.least("N"))):
            raise Refusal(
                f"groups is {groups}, which leaves a group of N = {span.least('N'):g} empty", "groups", "N"
            )


def _check_networks(span: Span) -> None:
    sources = span.values["network"].tolist() if "network" in span else []
    families = {source.key for source in sources if not source.people}
    for name in ("degree", "rewiring", "network_seed"):
        if name in span and not any(name in FAMILIES[family].takes for family in families):
            takers = ", ".join(family for family, each in FAMILIES.items() if name in each.takes)
            raise Refusal(f"{name} is only for these networks: {takers}; remove it", name, "network")
    for source in sources if not families else ():
        if (span.values["given_N"] != source.people).any():
            raise Refusal(
                f"{source.label} has {source.people} people, and so sets N itself; remove N", "N", "network"
            )
    if families and span.most("N") == np.inf:
        raise Refusal("a network needs a finite N; by default it is 100", "N", "network")
    for family in sorted(families):
        for N, degree in product(span.values["every_N"], np.unique(span.values.get("every_degree", 0))):
            if problem := objection(family, int(N), int(degree)):
                raise Refusal(problem, "network", "N", "degree")
