"""The labels and members of Python's many containers, found without importing their libraries."""

from collections.abc import Iterable, Mapping, MappingView, Set
from typing import Any


def plain_form(data: Any) -> Any:
    """A data frame as its rows, and a library's scalar as Python's. Anything else stays as it is."""
    if isinstance(data, Mapping):
        return data
    if hasattr(data, "to_dicts"):  # polars
        return data.to_dicts()
    if hasattr(data, "to_pylist"):  # Arrow
        return data.to_pylist()
    if hasattr(data, "as_py"):
        return data.as_py()
    if hasattr(data, "iterrows"):  # pandas
        return data.to_dict("records")
    if hasattr(data, "coords") and data.ndim:  # xarray
        return plain_form(data.to_pandas())
    if hasattr(data, "dtype") and getattr(data, "ndim", 1) == 0 and not labels_of(data):
        return data.item()
    return data


def labels_of(data: Any) -> tuple[str, ...]:
    """The labels of a pandas Series, named tuple or NumPy record. Empty if its members have none."""
    if hasattr(data, "_fields"):
        return tuple(data._fields)
    if getattr(data, "ndim", 1) == 0:
        return tuple(getattr(data.dtype, "names", None) or ())
    if hasattr(data, "keys") and all(isinstance(key, str) for key in data.keys()):  # noqa: SIM118
        return tuple(data.keys())
    return ()


def members_of(data: Any) -> Iterable[Any] | None:
    """The members of a container, in order, or None if this is a single value."""
    if getattr(getattr(data, "dtype", None), "names", None):
        return data.tolist() if data.ndim == 0 else list(data)
    if hasattr(data, "tolist"):
        data = data.tolist()
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        return None
    if isinstance(data, Set) and not isinstance(data, MappingView):
        return sorted(data, key=lambda member: (isinstance(member, str), member))
    return data
