"""NumPy columns as Arrow arrays. `pyarrow.array` would import pandas, which takes longer than most sweeps."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from ..numerics.arrays import Array

TYPES = {"float": pa.float64(), "int": pa.int64(), "bool": pa.bool_(), "str": pa.string()}


def schema_of(types: Mapping[str, type]) -> pa.Schema:
    return pa.schema({name: TYPES[kind.__name__] for name, kind in types.items()})


def to_arrow(values: Array, kind: type) -> pa.Array:
    """A NumPy column as an Arrow array, in which NaN and empty text are missing values.

    Whole numbers and truth values may be given as floats, so that they too can be missing.
    """
    valid = None
    data: list[Any]
    if kind is str:
        words = [word.encode() for word in values.tolist()]
        data = [np.cumsum([0, *map(len, words)], dtype=np.int32), b"".join(words)]
        if not all(words):
            valid = pa.py_buffer(np.packbits(np.diff(data[0]) > 0, bitorder="little"))
    else:
        if kind is float:
            values = np.ascontiguousarray(values, np.float64)
        if values.dtype.kind == "f" and (missing := np.isnan(values)).any():
            valid = pa.py_buffer(np.packbits(~missing, bitorder="little"))
            values = values if kind is float else np.where(missing, 0, values)
        if kind is bool:
            data = [np.packbits(values.astype(bool, copy=False), bitorder="little")]
        else:
            data = [values if kind is float else np.ascontiguousarray(values, np.int64)]
    return pa.Array.from_buffers(TYPES[kind.__name__], len(values), [valid, *map(pa.py_buffer, data)])


def to_batch(columns: Mapping[str, Array], size: int, types: Mapping[str, type]) -> pa.RecordBatch:
    """A batch of `size` rows with these types. A column that is not given is left empty."""
    schema = schema_of(types)
    arrays = [
        to_arrow(columns[name], kind) if name in columns else pa.nulls(size, schema.field(name).type)
        for name, kind in types.items()
    ]
    return pa.RecordBatch.from_arrays(arrays, schema=schema)


def joined(batches: list[pa.RecordBatch]) -> pa.RecordBatch:
    return (
        batches[0] if len(batches) == 1 else pa.Table.from_batches(batches).combine_chunks().to_batches()[0]
    )


def to_dictionary(values: Array | None, codes: Array, kind: type) -> pa.Array:
    """A column of few distinct values, which writers then handle once each. None is a missing column."""
    if values is None:
        return pa.nulls(len(codes), pa.dictionary(pa.int32(), TYPES[kind.__name__]))
    valid = None
    missing = values == "" if kind is str else np.isnan(values)
    if missing.any():  # Parquet takes missing values only among the indices
        valid = pa.py_buffer(np.packbits(~missing[codes], bitorder="little"))
        values = np.where(missing, "-" if kind is str else 0, values)
    index = pa.Array.from_buffers(pa.int32(), len(codes), [valid, pa.py_buffer(np.asarray(codes, np.int32))])
    return pa.DictionaryArray.from_arrays(index, to_arrow(values, kind), safe=False)


def plain_array(column: pa.Array) -> Array:
    """An Arrow column as a NumPy array. Arrow's own `to_numpy` would import pandas."""
    if column.type == pa.string():
        return np.array(column.to_pylist())
    if column.null_count or column.type == pa.bool_():
        return np.array(column.to_pylist(), float if column.null_count else bool)
    return np.from_dlpack(column)
