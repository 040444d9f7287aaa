"""`gossip plot`: stored results drawn again."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..config.load import Config
from ..config.plot import read_plot
from ..errors import InputError
from .flags import Force, Quiet

if TYPE_CHECKING:
    from ..tables.files import Reader


def plot(
    results: Annotated[
        list[Path], typer.Argument(metavar="RESULT...", help="CSV or Parquet results.", readable=False)
    ],
    out: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A .png, .svg or .pdf file, or a folder. Default: beside the result.",
        ),
    ] = None,
    format: Annotated[str | None, typer.Option(metavar="png|svg|pdf", help="Default: png.")] = None,
    spec: Annotated[
        str | None,
        typer.Option("--plot", metavar="YAML", help="Draw this in place of the config's own plot."),
    ] = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Draw stored results again, without computing.

    A picture's other tables are found beside the one given.

    \b
    Examples:
      gossip plot results/fig3-threshold.csv --format pdf
      gossip plot results/norms.csv -o q.svg --plot '{x: p, y: q, z: tau_star}'
    """
    from ..runner.outputs import Output
    from ..runner.replay import recover
    from ..tables.files import open_result
    from .pictures import draw

    groups: dict[tuple[Path, str], list[Reader]] = {}
    for reader in map(open_result, results):
        groups.setdefault((_stem(reader), reader.header["config_sha256"]), []).append(reader)
    jobs = []
    for (stem, sha256), readers in groups.items():
        config = _with_plot(recover(readers[0])[0], spec, readers)
        jobs.append(
            (
                config,
                readers + _siblings(config, stem, readers),
                Output(_target(stem, out, format), sha256, force),
            )
        )
    if len({output.real for _, _, output in jobs}) < len(jobs):
        raise InputError(
            "these results come from several configs, and their pictures would share a file; plot them apart"
        )
    for config, readers, output in jobs:
        with output.claimed():
            draw(config, readers, output)


def _stem(reader: "Reader") -> Path:
    """results/fig3 for results/fig3-threshold.csv."""
    return reader.path.with_name(reader.path.stem.removesuffix(f"-{reader.header.get('sweep')}") or "plot")


def _with_plot(config: Config, spec: str | None, readers: list["Reader"]) -> Config:
    if spec is not None:
        from ..config.text import parse

        node = parse(spec, lambda _: "--plot")
        config = replace(
            config, plot=read_plot([(node, readers[0].header.get("sweep"))], [s.name for s in config.sweeps])
        )
    if config.plot is None:
        sweep = config.sweeps[0]
        x = next((name for name, values in reversed(sweep.params.items()) if values.size > 1), "bc")
        example = f"{{x: {x}, y: {next(iter(sweep.solver.types))}}}"
        raise InputError(f"{readers[0].path}: its config has no plot; give one, as in --plot '{example}'")
    config.check_plot()
    return config


def _siblings(config: Config, stem: Path, readers: list["Reader"]) -> list["Reader"]:
    from ..tables.files import FORMATS, open_result
    from .pictures import drawn_sweeps

    found, sha256 = [], readers[0].header["config_sha256"]
    for name in sorted(map(str, drawn_sweeps(config) - {reader.header.get("sweep") for reader in readers})):
        paths = [
            path for format in FORMATS if (path := stem.with_name(f"{stem.name}-{name}.{format}")).is_file()
        ]
        same = [reader for reader in map(open_result, paths) if reader.header["config_sha256"] == sha256]
        if not same or same[0].header.get("sweep") != name:
            raise InputError(
                f"{readers[0].path}: its plot also needs the sweep {name}, but no {stem.name}-{name}.csv "
                "from the same config lies beside it; name that file too, or give --plot"
            )
        found.append(same[0])
    return found


def _target(stem: Path, out: str | None, format: str | None) -> Path:
    from ..runner.outputs import PICTURES

    place = stem.parent if out is None else Path(out).expanduser()
    suffix = "" if place.is_dir() or (out or "").endswith("/") else place.suffix[1:].lower()
    chosen = (format or suffix or "png").lower()
    if chosen not in PICTURES or suffix not in ("", chosen) or out == "-":
        raise InputError(
            f"a picture is one of {', '.join(PICTURES)}; check that -o and --format say the same one"
        )
    return place if suffix else place / f"{stem.name}.{chosen}"
