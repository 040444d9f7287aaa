"""The header of a result: enough to compute it again, and nothing about who or where."""

import json
import os
import platform
import re
import shlex
import subprocess
import sys
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path, PureWindowsPath
from typing import Any

from ..errors import InputError
from ..identity import VERSION, fingerprint
from .arrays import TYPES

FORMAT = 1
Header = dict[str, Any]
_LIBRARIES = ("numpy", "scipy", "numba", "pyarrow", "networkx")
COUNTS = ("rows", "failed")  # known only at the end
CONTINUED = "# more: "  # opens the next line of a long value in a CSV
KEYS = {
    *("format", "checksum", "version", "created", "command", "config", "config_sha256", "git", "environment"),
    *("sweep", "columns", "networks", "rules", "escapes", *COUNTS),
}
_REQUIRED = {"version": str, "config": dict, "config_sha256": str, "environment": dict, "columns": dict}


def describe_run(
    config: Mapping[str, Any], sha256: str, arguments: Sequence[str] | None, held: Mapping[str, Any]
) -> Header:
    """The header that a run's tables share. `held` has its networks and rules; Python gives no arguments."""
    command = shlex.join(["gossip", *map(_anonymous, arguments or ())])
    return {
        "format": FORMAT,
        "version": VERSION,
        "created": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "command": "gossipcli.sweep" if arguments is None else command,
        "config": config,
        "config_sha256": sha256,
        "git": _git(),
        "environment": environment(),
        **held,
    }


def describe_table(run: Header, sweep: str | None, types: Mapping[str, type], rows: int | None) -> Header:
    return run | {
        "sweep": sweep,
        "columns": {name: kind.__name__ for name, kind in types.items()},
        "rows": rows,
    }


def environment() -> dict[str, Any]:
    return {
        "python": platform.python_version(),
        "platform": f"{sys.platform} {platform.machine()}",
        "libraries": dict(_libraries()),
        "source": fingerprint(),
    }


def _libraries() -> dict[str, str]:
    """The libraries' versions as they were loaded, whatever has been installed since."""
    loaded = {name: getattr(sys.modules.get(name), "__version__", None) for name in _LIBRARIES}
    return {name: version or _installed(name) for name, version in loaded.items()}


@cache
def _installed(name: str) -> str:
    return metadata.version(name)


def check(header: object, path: Path) -> Header:
    """Return the header if this version can rely on it, and refuse it otherwise."""
    if not isinstance(header, dict) or not isinstance(header.get("format"), int):
        raise InputError(f"{path}: its provenance header is damaged: it has no format")
    if header["format"] > FORMAT:
        raise InputError(
            f"{path}: it has the newer format {header['format']}, and gossip {VERSION} reads up to "
            f"format {FORMAT}; upgrade gossip"
        )
    for key, kind in _REQUIRED.items():
        if not isinstance(header.get(key), kind):
            raise InputError(f"{path}: its provenance header is truncated or damaged: it has no {key}")
    if not all(str(kind) in TYPES for kind in header["columns"].values()):
        raise InputError(f"{path}: its provenance header is damaged: a column has an unknown type")
    return header


def to_json(value: object) -> str:
    """Strict JSON in ASCII. Inside strings, what a spreadsheet would split a cell at is escaped too."""

    def escape(string: re.Match[str]) -> str:
        return string[0].replace(",", "\\u002c").replace(";", "\\u003b")

    return re.sub(r'"(?:[^"\\]|\\.)*"', escape, json.dumps(value, allow_nan=False))


def _anonymous(argument: str) -> str:
    """Paths lose the folders that lie outside the current one, and addresses their host."""
    flag, value = re.match(r"(--[\w-]+=|-o(?=.)|)(.*)", argument, re.DOTALL).groups()  # type: ignore[union-attr]
    if re.fullmatch(r"\w+://.*|[\w.-]+:\d+", value):
        return f"{flag}tcp://HOST:PORT"
    if (windows := PureWindowsPath(value)).drive and re.match(r"\w:[\\/]|\\\\", value) and os.sep == "/":
        return flag + (f".../{windows.name}" if windows.suffix else "...")
    if key := re.match(r"(?s)(\w+=)(.*[\\/].*)", value):  # --set network=PATH
        hidden = re.sub(r"""(?<![\w.])(?:~|\.\.|\w:)?[\\/][^,\]}'"]*[\\/]""", ".../", key[2])
        return flag + key[1] + hidden
    if not (value.startswith(("~", "..")) or os.sep in value or "/" in value):
        return argument
    path, here, home = (Path(os.path.abspath(os.path.expanduser(p))) for p in (value, ".", "~"))  # noqa: PTH100, PTH111
    if path.is_relative_to(here) and (here.is_relative_to(home) or not path.is_relative_to(home)):
        return (
            argument
            if not Path(value).is_absolute() and ".." not in value
            else flag + str(path.relative_to(here))
        )
    return flag + (f".../{path.name}" if path != home and path.suffix else "...")


def _git() -> dict[str, Any] | None:
    command = "git --no-optional-locks -c core.fsmonitor=false status --porcelain=v2 --branch -uno"
    try:
        lines = subprocess.run(
            command.split(), capture_output=True, timeout=5, check=True
        ).stdout.splitlines()
    except (OSError, subprocess.SubprocessError):
        return None
    commit = next(
        (line.split()[-1].decode() for line in lines if line.startswith(b"# branch.oid")), "(initial)"
    )
    dirty = any(not line.startswith(b"#") for line in lines)
    return {"commit": None if commit == "(initial)" else commit, "dirty": dirty}
