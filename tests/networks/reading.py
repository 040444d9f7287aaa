"""A file as the ties that were read from it."""

import re
from pathlib import Path

import pytest
import yaml

from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.networks import known


def source_of(value):
    config = load({"solver": "measure", "params": {"network": value, "tau": 1}})
    return config.sweeps[0].sources[0]


def network_of(value):
    return known.recall(source_of(value).key)


def offers_in(message):
    """The values of `network` that a refusal or a warning offers."""
    return list(map(yaml.safe_load, re.findall(r"give network: (\{.*?\})(?= \(as a flag|;|$)", message)))


def advice_on(value):
    with pytest.raises(InputError) as refusal:
        source_of(value)
    return offers_in(str(refusal.value)), str(refusal.value)


def ties_in(network):
    """Weights by a pair of names: in order for arcs, and as a set for mutual ties."""
    ends = ((network.names[a], network.names[b]) for a, b in zip(network.source, network.target, strict=True))
    return dict(zip(map(tuple if network.directed else frozenset, ends), network.weight, strict=True))


def read(data, name="n.csv", **options):
    """The ties, and the line that says what was read."""
    Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    source = source_of({"file": name, **options})
    return ties_in(known.recall(source.key)), source.note


def ties(text):
    """From words such as `a-b`, `a-b:2` for a weight, and `a>b` for an arc."""
    found = {}
    for word in text.split():
        pair, _, weight = word.replace("~", " ").partition(":")
        found[tuple(pair.split(">")) if ">" in pair else frozenset(pair.split("-"))] = float(weight or 1)
    return found
