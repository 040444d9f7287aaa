"""From result files to a picture file."""

import logging
from collections.abc import Sequence
from pathlib import Path

from ..config.load import Config
from ..errors import InputError
from ..plots.frame import Frame
from ..runner.outputs import Output, mark
from ..tables.arrays import to_numpy
from ..tables.files import Reader, open_header, open_result, read_table

MOST_ROWS = 2_000_000
log = logging.getLogger(__name__)


def drawn_sweeps(config: Config) -> set[str | None]:
    assert config.plot
    return {layer.get("sweep") for panel in config.plot.spec["panels"] for layer in panel["layers"]}


def draw(config: Config, readers: Sequence[Reader], output: Output) -> None:
    from ..plots.figure import save

    assert config.plot
    frames = {}
    for sweep in (sweep for sweep in config.sweeps if sweep.name in drawn_sweeps(config)):
        reader = next(reader for reader in readers if reader.header.get("sweep") == sweep.name)
        if (rows := reader.count_rows()) > MOST_ROWS:
            raise InputError(f"{reader.path} has {rows:,} rows, past the limit of {MOST_ROWS:,} for a plot")
        frames[sweep.name] = Frame.of(
            to_numpy(read_table(open_result(reader.path))), list(sweep.parameter_types)
        )
    with output.writing() as file:
        save(
            config.plot.spec,
            frames,
            config.title,
            file,
            output.path.suffix[1:].lower(),
            mark(output.identity[0]),
        )
    log.info(f"Wrote {output.path}")


def draw_after_sweep(config: Config, tables: Sequence[Path], output: Output) -> None:
    """The tables are the result, so a picture that cannot be made is only a warning."""
    try:
        draw(config, [open_header(path) for path in tables], output)
    except InputError as error:
        log.warning(f"No picture was made: {error}. `gossip plot` can draw the tables another way.")
