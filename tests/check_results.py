"""results/paper/ holds what the bundled configs give today, and nothing else. Exit status 1 if not."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gossipcli
from gossipcli.config.bundled import bundled
from gossipcli.config.load import load
from tests.helpers import GOSSIP, ROOT

FOLDER = ROOT / "results/paper"
LARGEST = 10_000_000


def differs(table):
    return subprocess.run([*GOSSIP, "rerun", table.name], cwd=FOLDER).returncode


def problems():
    tables = []
    left = {path.name: path for path in FOLDER.iterdir()}
    if (size := sum(path.stat().st_size for path in left.values())) > LARGEST:
        yield f"the folder holds {size:,} bytes, over {LARGEST:,}"
    for name, path in bundled().items():
        config, picture = load(path), left.pop(f"{name}.png", None)
        if not picture or config.sha256.encode() not in picture.read_bytes():
            yield f"{name}.png is missing, or comes from another config"
        for sweep in config.sweeps:
            stem = f"{name}-{sweep.name}" if sweep.name else name
            table = left.pop(f"{stem}.csv", None) or left.pop(f"{stem}.parquet", None)
            if not table or gossipcli.read(table)[1]["config_sha256"] != config.sha256:
                yield f"the table {stem} is missing, or comes from another config"
            else:
                tables.append(table)
    with ThreadPoolExecutor(2) as pool:  # one starts up or compiles while the other computes
        verdicts = zip(tables, pool.map(differs, tables), strict=True)
        yield from (f"{table.name} comes out differently" for table, differ in verdicts if differ)
    yield from (f"{name} belongs to no config" for name in left)


if found := list(problems()):
    sys.exit("\n".join([*found, "If the change is meant, run `make paper`."]))
