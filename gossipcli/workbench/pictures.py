"""From results, stored or in memory, to a figure and its file."""

import glob
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from ..config.load import Config, data_digest, load
from ..config.plot import Spec, read_plot
from ..config.plot_files import HELD
from ..config.plot_quantities import own_names, scan_of
from ..custom import known as rules
from ..errors import InputError
from ..networks import known
from ..parsing.nodes import Node
from ..parsing.update_rules import DRAWING
from ..plots.cases import with_cases
from ..plots.frame import Frame
from ..plots.sources import Frames, Source, frame_of_data, source_of, with_expressions
from ..runner.outputs import Output, mark
from ..runner.replay import recover
from ..tables.files import FORMATS, Reader, open_header, open_result, read_table

if TYPE_CHECKING:
    from ..plots.page import Page

MOST_PLOTTED_ROWS = 2_000_000
Tables = Mapping[str | None, pa.Table]
log = logging.getLogger(__name__)


def drawn_sweeps(config: Config) -> set[str | None]:
    """The sweeps that the plot draws. A plot of data alone goes with the first, whose result holds them."""
    drawn = {layer.get("sweep") for layer in _layers(config) if "data" not in layer}
    return drawn or {sweep.name for sweep in config.sweeps[:1]}


@contextmanager
def _holding(data_files: Mapping[str, str]) -> Iterator[None]:
    """Within this, the data that results hold stand in for files that are gone."""
    token = HELD.set(data_files)
    try:
        yield
    finally:
        HELD.reset(token)


def with_plot(config: Config, plot: Node | None, sweep: str | None, source: object) -> Config:
    """The config with this plot in place of its own. Layers that name no sweep draw the given one."""
    if plot is not None:
        names = [each.name for each in config.sweeps]
        with _holding(config.plot.spec.get("data_files", {}) if config.plot else {}):
            config = replace(config, plot=read_plot([(plot, sweep)], names, own_names(*config.sweeps)))
    if config.plot is None:
        first = config.sweeps[0]
        x = next((name for name, values in reversed(first.params.items()) if values.size > 1), "bc")
        y = next(iter(first.solver.types))
        example = f"--plot '{{x: {x}, y: {y}}}'; from Python, plot={{'x': '{x}', 'y': '{y}'}}"
        raise InputError(f"{source}: its config has no plot; give one, as in {example}")
    config.check_plot()
    return config


def stem_of(reader: Reader) -> Path:
    """A result's path without its sweep and suffix: results/fig3 for results/fig3-threshold.csv."""
    return reader.path.with_name(reader.path.stem.removesuffix(f"-{reader.header.get('sweep')}") or "plot")


def with_siblings(config: Config, readers: Sequence[Reader]) -> list[Reader]:
    """These results, and beside them the others that the plot draws."""
    found, stem = list(readers), stem_of(readers[0])
    rows = data_digest(readers[0].header["config"])
    for name in sorted(map(str, drawn_sweeps(config) - {reader.header.get("sweep") for reader in readers})):
        beside, unreadable = _stored(f"{stem.name}-{name}", [stem.parent])
        same = [
            r for r in beside if data_digest(r.header["config"]) == rows and r.header.get("sweep") == name
        ]
        if not same and unreadable:
            raise InputError(unreadable[0])
        if not same:
            raise InputError(
                f"{readers[0].path}: its plot also needs the sweep {name}, but no {stem.name}-{name}.csv "
                "from the same config lies beside it; name that file too, or give --plot"
            )
        found.append(same[0])
    return found


def results_of(config: Config, path: Path, folders: Sequence[Path]) -> list[Reader]:
    """The stored results that a config's plot draws. They must hold the rows that it asks for now."""
    found = []
    for sweep in (sweep for sweep in config.sweeps if sweep.name in drawn_sweeps(config)):
        stem = f"{path.stem}-{sweep.name}" if sweep.name else path.stem
        stored, unreadable = _stored(stem, folders)
        same = [r for r in stored if r.header.get("sweep") == sweep.name and recover(r)[1].same_as(sweep)]
        if not same:
            outdated = [f"{reader.path} has other parameters than it now gives" for reader in stored]
            cause = next(iter([*outdated, *unreadable]), f"there is no {folders[0] / stem}.csv")
            raise InputError(f"{path}: {cause}; run `gossip sweep {path}`, or name the folder with --results")
        found.append(same[0])
    return found


def load_for_drawing(config: Path, folders: Sequence[Path]) -> Config:
    """Load a config with the rules and data that its results hold, so that their files are not needed."""
    data_files: dict[str, str] = {}
    for folder in folders:
        for format in FORMATS:
            for path in folder.glob(f"{glob.escape(config.stem)}*.{format}"):
                with suppress(InputError):  # not a result
                    header = open_header(path).header
                    rules.adopt(header.get("rules", {}))
                    if path.stem in (config.stem, f"{config.stem}-{header.get('sweep')}"):
                        data_files = header["config"].get("plot", {}).get("data_files", {}) | data_files
    token = DRAWING.set(True)
    try:
        with _holding(data_files):
            return load(config)
    finally:
        DRAWING.reset(token)


def _stored(stem: str, folders: Sequence[Path]) -> tuple[list[Reader], list[str]]:
    """The results of this name, and why any other file of that name, such as a network, is not one."""
    readers, errors = [], []
    for path in (folder / f"{stem}.{format}" for folder in folders for format in FORMATS):
        try:
            if path.is_file():
                readers.append(open_result(path))
        except InputError as error:
            errors.append(str(error))
    return readers, errors


def read_drawn(config: Config, readers: Sequence[Reader]) -> Tables:
    tables = {}
    for reader in readers:
        if reader.header.get("sweep") in drawn_sweeps(config):
            if (rows := reader.count_rows()) > MOST_PLOTTED_ROWS:
                raise InputError(
                    f"{reader.path} has {rows:,} rows, past the limit of {MOST_PLOTTED_ROWS:,} for a plot"
                )
            known.adopt(reader.header.get("networks", {}), families=True)
            tables[reader.header.get("sweep")] = read_table(open_result(reader.path))
    return tables


def frames_of(config: Config, tables: Tables) -> Frames:
    """What each layer of the plot draws from: the tables of its sweeps, and the user's own."""
    assert config.plot
    frames: dict[Source, Frame] = {}

    def add(source: Source, frame: Frame, types: Mapping[str, type]) -> None:
        layers = (layer for layer in _layers(config) if source_of(layer) == source)
        frames[source] = with_expressions(frame, layers, types)

    for name, data in config.plot.data.items():
        add((name,), frame_of_data(data), data.types)
    for sweep in (sweep for sweep in config.sweeps if sweep.name in drawn_sweeps(config)):
        if sweep.name not in tables:
            raise InputError(f"the plot also draws the sweep {sweep.name}; give all that `sweep` returned")
        columns = {name: tables[sweep.name][name].to_numpy() for name in tables[sweep.name].column_names}
        # A tied parameter follows others, so it makes no series, and is averaged with what it follows.
        tied = set.intersection(*(set(grid.ties) for grid in sweep.grids))
        parameters = [k for k in sweep.parameter_types if k in columns and sweep.key_of(k) not in tied]
        frame = with_cases(Frame.of(columns, parameters, sweep.solver.type_names), sweep)
        networks = {source.label: source.key for source in sweep.sources}
        frame = replace(frame, networks=networks, errors=sweep.solver.errors, scan=scan_of(sweep))
        titles = {name: name.replace("_", " ") for name in own_names(sweep)}
        add(
            sweep.name, replace(frame, titles=titles, is_theory="seed" not in sweep.solver.takes), sweep.types
        )
    return frames


def _layers(config: Config) -> list[Spec]:
    assert config.plot
    return [layer for panel in config.plot.spec["panels"] for layer in panel["layers"]]


def figure_of(config: Config, tables: Tables) -> "Page":
    from ..plots.figure import draw

    assert config.plot
    return draw(config.plot.spec, frames_of(config, tables), config.title)


def write_picture(config: Config, tables: Tables, output: Output) -> None:
    from ..plots.figure import save

    figure = figure_of(config, tables)
    suffix = output.path.suffix[1:].lower()
    with output.writing() as file:
        save(figure, file, "tiff" if suffix == "tif" else suffix, mark(output.config))
    log.info(f"Wrote {output.path}")


def draw_after_sweep(config: Config, output: Output) -> None:
    """Write a sweep's picture. The tables are the result, so a failure here is only a warning."""
    try:
        readers = [open_header(table.path) for table in output.tables]
        write_picture(config, read_drawn(config, readers), output)
    except InputError as error:
        log.warning(f"No picture was made: {error}. `gossip plot` can draw the tables another way.")
