"""The networks that this process has read or made, by key. A result carries them in its header.

A file's key is the hash of what was read, so a changed file is another network. A family's is its recipe.
"""

from collections.abc import Mapping
from functools import lru_cache

from ..errors import InputError
from .network import Network

_packed: dict[str, str] = {}


def remember(key: str, network: Network) -> None:
    if key not in _packed:
        _packed[key] = network.packed()


def has(key: str) -> bool:
    return key in _packed


def packed(key: str) -> str:
    return _packed[key]


def recall(key: str) -> Network:
    return _unpacked(_packed[key])


def adopt(stored: Mapping[str, str], families: bool) -> None:
    """Take in the networks of a result's header. With `families`, also those that networkx could make."""
    if not isinstance(stored, Mapping) or not all(isinstance(text, str) for text in stored.values()):
        raise InputError("the networks in the result's header are damaged; use the original file")
    for key, text in stored.items():
        is_family = " " in key
        if _packed.get(key) == text or (is_family and not families):
            continue
        if not is_family and _unpacked(text).digest != key:
            raise InputError("the network in the result's header does not match its hash, so it was edited")
        _packed[key] = text


_unpacked = lru_cache(maxsize=8)(Network.unpacked)
