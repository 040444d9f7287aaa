"""`gossip plot`: stored results drawn again."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from .flags import Force, Quiet, RuleFiles

_CONFIGS = (".yaml", ".yml", ".json")
_SPELLINGS = {"tif": "tiff"}


def plot(
    sources: Annotated[
        list[Path],
        typer.Argument(metavar="SOURCE...", help="Configs, or CSV or Parquet results.", readable=False),
    ],
    out: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A .png, .svg, .pdf, .eps or .tiff file, or a folder. Default: beside the result.",
        ),
    ] = None,
    format: Annotated[str | None, typer.Option(metavar="png|svg|pdf|eps|tiff", help="Default: png.")] = None,
    spec: Annotated[
        str | None,
        typer.Option("--plot", metavar="YAML", help="Draw this in place of the config's own plot."),
    ] = None,
    results: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Where a config's results are. Default: results.")
    ] = None,
    rules: RuleFiles = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Draw stored results again, without computing.

    A config is drawn with its plot as it now stands. A result is drawn with the plot that it was made
    with, and the picture's other tables are found beside it.

    \b
    Examples:
      gossip plot fig3.yaml --format pdf
      gossip plot results/norms.csv -o q.svg --plot '{x: p, y: q, z: tau_star}'
    """
    from ..parsing.text import parse
    from ..runner.outputs import Output
    from ..runner.replay import recover
    from ..tables.files import Reader, open_result
    from ..workbench.pictures import (
        load_for_drawing,
        read_drawn,
        results_of,
        stem_of,
        with_plot,
        with_siblings,
        write_picture,
    )

    node = None if spec is None else parse(spec, lambda _: "--plot")
    jobs = []
    groups: dict[tuple[Path, str], list[Reader]] = {}
    for path in sources:
        if path.suffix.lower() in _CONFIGS:
            folders = (
                [results] if results else [Path("results"), path.parent / "results", Path(out or "."), Path()]
            )
            stored = load_for_drawing(path, folders)
            config = with_plot(stored, node, None, path)
            jobs.append((stored, config, results_of(config, path, folders)))
        else:
            reader = open_result(path)
            groups.setdefault((stem_of(reader), reader.header["config_sha256"]), []).append(reader)
    for readers in groups.values():
        stored = recover(readers[0])[0]
        config = with_plot(stored, node, readers[0].header.get("sweep"), readers[0].path)
        jobs.append((stored, config, with_siblings(config, readers)))

    outputs = [
        Output(picture_path(stem_of(readers[0]), out, format), stored, force) for stored, _, readers in jobs
    ]
    if len({output.real for output in outputs}) < len(jobs):
        raise InputError(
            "these results come from several configs, and their pictures would share a file; plot them apart"
        )
    for (_, config, readers), output in zip(jobs, outputs, strict=True):
        with output.claimed():
            write_picture(config, read_drawn(config, readers), output)


def picture_path(stem: Path, out: str | None, format: str | None) -> Path:
    """The file that -o and --format ask for. Without a file's name in -o, it is named after `stem`."""
    from ..runner.outputs import PICTURES

    place = stem.parent if out is None else Path(out).expanduser()
    suffix = "" if place.is_dir() or (out or "").endswith("/") else place.suffix[1:].lower()
    suffix, format = (_SPELLINGS.get(word, word) for word in (suffix, (format or "").lower()))
    chosen = format or suffix or "png"
    if chosen not in PICTURES or suffix not in ("", chosen) or out == "-":
        raise InputError(
            f"a picture is one of {', '.join(PICTURES)}; check that -o and --format say the same one"
        )
    return place if suffix else place / f"{stem.name}.{chosen}"
