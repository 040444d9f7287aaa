"""Formats that are not read, each refused by its name."""

import re
from pathlib import PurePath

from ...errors import InputError
from ..options import Reading

_ADVICE = "save the ties as CSV or GraphML"
_BINARY = {
    "a spreadsheet's own format, a Gephi project or a zip": (b"PK\x03\x04", b"\xd0\xcf"),
    "Parquet": (b"PAR1",),
    "Arrow or Feather": (b"ARROW1", b"FEA1"),
    "a NumPy array": (b"\x93NUMPY",),
    "a MATLAB file": (b"MATLAB ",),
    "HDF5": (b"\x89HDF",),
    "R's own data format": (b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"),
    "an SPSS file": (b"$FL2@", b"$FL3@"),
    "a Stata file": (
        b"<stata_dta>",
        *(b"%c%c\x01" % (version, order) for version in range(102, 116) for order in (1, 2)),
    ),
    "an SQLite database": (b"SQLite format 3",),
    "a Python pickle": (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
    "graph-tool's format": (b"\xe2\x9b\xbe gt",),
    "compressed with bzip2": tuple(b"BZh%d1AY" % level for level in range(1, 10)),
    "compressed with xz": (b"\xfd7zXZ",),
    "compressed with Zstandard": (b"\x28\xb5\x2f\xfd",),
    "a PDF": (b"%PDF-",),
}
_BY_OPENING = {
    "JSON": r'\s*(?:\{\s*["}]|\[\s*[\[{])',
    "Graphviz DOT": r"(?i)(?:[ \t]*(?:(?://|/\*|#).*)?\n)*"
    r"[ \t]*(?:strict\s+)?(?:di)?graph\b[^\n{,;]*\n?\s*\{",
    "GDF": r"(?i)\s*nodedef>",
    "Netdraw VNA": r"(?i)\s*\*(?:node|tie) data",
    "Tulip TLP": r"\s*\(tlp\b",
    "LEDA": r"(?:[ \t]*(?:#.*)?\n)*LEDA\.GRAPH",
    "DIMACS": r"(?:c .*\n|c\n)*p (?:edge|max|min|sp|col) \d+ \d+",
    "graph6 or sparse6": r">>(?:graph|sparse|digraph)6<<",
    "a networkx adjacency list": r"#.*\n# GMT .*\n#",
    "a web page": r"(?i)\s*<html",
    "a pointer to a Git LFS file": r"version https://git-lfs",
}
_BY_SUFFIX = {
    ".adjlist": "a networkx adjacency list",
    ".lgl": "LGL",
    ".tgf": "Trivial Graph Format",
    ".sif": "Cytoscape SIF",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".clu": "a Pajek partition",
}


def refuse_binary(raw: bytes, name: str) -> None:
    for format, openings in _BINARY.items():
        if raw.startswith(openings):
            raise InputError(f"{name}:1: {not_read(format)}")
    if raw[257:262] == b"ustar":
        raise InputError(f"{name}:1: this is a tar archive; unpack it, and give the file of ties")


def refuse_text(opening: str, reading: Reading) -> None:
    for format, pattern in _BY_OPENING.items():
        if re.match(pattern, opening):
            raise reading.error(1, not_read(format))
    suffix = PurePath(reading.name.lower().removesuffix(".gz")).suffix
    if suffix in _BY_SUFFIX:
        raise reading.error(1, not_read(_BY_SUFFIX[suffix]))


def not_read(format: str) -> str:
    return f"this is {format}, which gossip does not read; {_ADVICE}"
