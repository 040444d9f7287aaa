"""A whole picture: panels in rows, with their titles, colour bars and legends, at an exact size."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ..config.plot import Spec
from ..errors import InputError
from . import fitting, legends, strip, style
from .drawing import fill
from .facets import Facet, Frames, facets_of, warn_of_omissions
from .grids import extension
from .layer import Layer
from .page import Page
from .panel import Panel
from .sheet import Sheet, sheet_for
from .text import font_of, hint_at_mathematics

_METADATA = {"png": "Description", "svg": "Description", "pdf": "Subject", "eps": "Creator"}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
log = logging.getLogger(__name__)


def save(figure: Page, file: BinaryIO, format: str, mark: str) -> None:
    options: dict[str, Any]
    if format == "tiff":
        options = {"pil_kwargs": {"description": mark, "compression": "tiff_lzw"}}
    else:
        options = {"metadata": {_METADATA[format]: mark, **_UNDATED.get(format, {})}}
    picture = io.BytesIO()  # Pillow would write past a real file's buffer
    with _own_warnings(report=False):
        figure.savefig(picture, format=format, **options)
    file.write(picture.getbuffer())


def check_limits(spec: Spec, frames: Frames) -> None:
    """Refuse a plot with too many panels, series or pixels, without drawing it."""
    facets = facets_of(spec, frames)
    for facet in facets:
        facet.series()
    sheet_for(spec, facets)


def draw(spec: Spec, frames: Frames, title: str | None) -> Page:
    """Draw a picture at the size that it asks for, or else on a journal's page if its text fits there."""
    facets = facets_of(spec, frames)
    hint_at_mathematics(spec, title)
    warn_of_omissions(facets)
    sheet = sheet_for(spec, facets)
    figure, problem = _draw_on(sheet, spec, facets, title)
    if problem:
        figure, problem = _draw_on(sheet._replace(is_cramped=True), spec, facets, title)
    if not problem:
        return figure

    width, height = figure.get_size_inches() * 25.4
    panels = f"{len(facets)} panel{'s' * (len(facets) > 1)}"
    complaint = f"{width:.0f} × {height:.0f} mm cannot hold {panels} in {sheet.font_size:g} pt: {problem}"
    if "width" not in spec and (larger := sheet_for(spec, facets, on_a_page=False)) != sheet:
        enlarged, problem = _draw_on(larger, spec, facets, title)
        if not problem:
            log.warning(f"{complaint}. The picture was enlarged, and may not fit a journal's page.")
            return enlarged
    complaint += ". Give a larger width or height, a smaller font_size, or other columns"
    if "width" in spec or "height" in spec:
        raise InputError(complaint)
    log.warning(f"{complaint}.")
    return figure


def _draw_on(sheet: Sheet, spec: Spec, facets: list[Facet], title: str | None) -> tuple[Page, str | None]:
    """Draw a picture on this sheet. Also return the first thing that does not fit, if there is one."""
    settings, columns = style.settings(sheet.font_size, sheet.dpi, font_of(spec)), sheet.columns
    with matplotlib.style.context(["default", settings]), _own_warnings(report=True):
        layout = ConstrainedLayoutEngine(h_pad=(1 if sheet.is_cramped else 3) / 72)
        # Older matplotlib cuts 859.9999999 pixels down to 859.
        figure = Page((sheet.width + 1e-9, sheet.height + 1e-9), dpi=100, layout=layout)
        figure.settings = settings
        FigureCanvasAgg(figure)
        rows = -(-len(facets) // columns)
        axes = [figure.add_subplot(rows, columns, i + 1) for i in range(len(facets))]
        panels = fill(facets, axes)
        strips = [strip.draw(panel, is_thin=sheet.is_cramped) for panel in panels]
        _drop_repeated_labels(facets, axes, columns)
        common = _common_settings(facets)
        for index, (panel, facet) in enumerate(zip(panels, facets, strict=True)):
            letter = chr(ord("A") + index % 26) * (1 + index // 26)
            rise = max(strips[index - index % columns :][:columns])  # so that a row's titles are level
            _head(panel, facet, letter if len(facets) > 1 else "", common, rise)
        _color_bars(figure, panels, columns)
        heading = panels[0].words("\n".join((title or "")[:600].splitlines()[:8]))
        note = ", ".join(common)
        # The brackets keep the note from reading as the end of the title's sentence.
        if words := f"{heading}\n({note})" if heading and note else heading or note:
            fitting.wrap(figure.suptitle(words), words, 0.95 * figure.bbox.width)
        _fit(figure, panels, sheet, max(strips))
        return figure, fitting.misfit(figure, axes)


def draw_in(ax: Any, spec: Spec, frames: Frames) -> None:
    """One panel in the user's axes, in the user's style."""
    facets = facets_of(spec, frames)
    if len(facets) > 1:
        raise InputError(
            f"ax holds one panel, but this plot has {len(facets)}; give `plot` one panel, "
            "and narrow it with `where`"
        )
    warn_of_omissions(facets)
    with matplotlib.rc_context({"text.usetex": False}):
        (panel,) = fill(facets, [ax])
        _head(panel, facets[0], "", [], strip.draw(panel))
        _color_bars(ax.figure, [panel], 1)
        fitting.separate_names(ax)
        panel.after_layout()
        if panel.legend:
            ax.legend(panel.legend.values(), panel.legend.keys(), frameon=False)
            if panel.scale or not ax.axison:  # the data fill the panel
                legends.below([panel], ax.bbox.width)
    for text in (ax.xaxis.label, ax.yaxis.label, ax._left_title):
        text.set_usetex(False)


@contextmanager
def _own_warnings(report: bool) -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    if report and any("missing from" in str(warning.message) for warning in caught):
        log.warning(
            "The plot's font lacks some characters of its text; they show as boxes. Name another with `font`."
        )


def _is_map_of_numbers(layer: Layer) -> bool:
    spec, frame = layer
    return spec["kind"] in ("heatmap", "contour") and frame[spec["y"][0]].dtype.kind == "f"


def _drop_repeated_labels(facets: list[Facet], axes: list[Any], columns: int) -> None:
    """A facet or map leaves an axis's text to its neighbour on the left or below, if that has the same."""
    looks = [
        {"xaxis": (ax.get_xlabel(), ax.get_xscale()), "yaxis": (ax.get_ylabel(), ax.get_yscale())}
        for ax in axes
    ]

    def same(i: int, j: int, axis: str) -> bool:
        one, other = (getattr(axes[k], axis) for k in (i, j))
        firsts = [facets[k].layers[0] for k in (i, j)]
        return (
            (facets[i].spec is facets[j].spec or all(_is_map_of_numbers(layer) for layer in firsts))
            and looks[i][axis] == looks[j][axis]
            and all(spec["x"] not in frame or frame[spec["x"]].dtype != object for spec, frame in firsts)
            and np.allclose(one.get_view_interval(), other.get_view_interval(), rtol=1e-9, atol=0)
        )

    for i, ax in enumerate(axes):
        if not facets[i].has_axes or "x" not in facets[i].layers[0].spec:
            continue
        if i % columns and same(i, i - 1, "yaxis"):
            ax.set_ylabel("")
            ax.tick_params(which="both", labelleft=False)
        if i + columns < len(axes) and same(i, i + columns, "xaxis"):
            ax.set_xlabel("")
            ax.tick_params(which="both", labelbottom=False)


def _common_settings(facets: list[Facet]) -> list[str]:
    """The settings that hold for the whole picture, and so are stated once and not above each panel."""
    common = [words for words in facets[0].settings() if all(words in each.settings() for each in facets)]
    closures = {facet.closure_note() for facet in facets} - {""}
    is_one_closure = len(closures) == 1 and not any("closure" in dict(facet.key) for facet in facets)
    return [*(common if len(facets) > 1 else ()), *(closures if is_one_closure else ())]


def _head(panel: Panel, facet: Facet, letter: str, common: list[str], rise: float) -> None:
    """Set a panel's letter and title `rise` points higher, with its settings that are not `common` to all."""
    settings = [words for words in (*facet.settings(), facet.closure_note()) if words not in common]
    words = ", ".join(filter(None, [panel.words(panel.spec.get("title", "")[:600]), *settings]))
    heading = rf"$\mathbf{{{letter}}}$  {words}" if letter else words
    panel.ax.set_title(heading, loc="left", pad=rise + 0.6 * matplotlib.rcParams["font.size"])


def _color_bars(figure: Any, panels: list[Panel], columns: int) -> None:
    """Add the colour bars. Panels on one scale share a bar, if they form a rectangular block."""
    groups: dict[object, list[int]] = {}
    for i, panel in enumerate(panels):
        if scale := panel.scale:
            norm = scale.colors.norm
            groups.setdefault(
                (scale.label, scale.colors.cmap.name, type(norm), norm.vmin, norm.vmax), []
            ).append(i)
    for group in groups.values():
        rows, places = [i // columns for i in group], [i % columns for i in group]
        tall = max(rows) - min(rows) + 1
        is_block = len(group) == tall * (max(places) - min(places) + 1)
        for part in [group] if is_block else [[i] for i in group]:
            scale = panels[part[0]].scale
            assert scale
            shape = {"aspect": 18 * (tall if is_block else 1), "pad": 0.03, "shrink": scale.shrink}
            axes = [panels[i].ax for i in part]
            ends = {own.extend for i in part if (own := panels[i].scale)}
            extend = extension(bool(ends & {"min", "both"}), bool(ends & {"max", "both"}))
            figure.colorbar(scale.colors, ax=axes, label=scale.label, extend=extend, **shape)


def _room_below(run: list[Panel], column: float) -> float:
    """The width that the legend of these neighbours may take, given that of a column's axes, in pixels."""
    return float(min(1.1 * column, 1.3 * run[0].ax.bbox.width) * len(run))


def _fit(figure: Page, panels: list[Panel], sheet: Sheet, strip_height: float) -> None:
    """Place the legends and wrap the texts, repeatedly, since each change moves the rest of the layout."""
    columns, rows = sheet.columns, -(-len(panels) // sheet.columns)

    def grow(pixels: float) -> None:
        figure.set_figheight(min(figure.get_figheight() + pixels / figure.dpi, sheet.tallest + 1e-9))

    shared = legends.shared(panels)
    extra = sum(text.get_window_extent().height for text in figure.texts)
    extra += rows * strip_height * figure.dpi / 72
    if shared:
        legend = fitting.legend_within(figure, shared, 0.98 * figure.bbox.width, loc="outside lower center")
        extra += legend.get_window_extent().height
    runs = [] if shared else legends.runs(panels, columns)
    every_axes: list[Any] = figure.axes
    labels = [
        (text, text.get_text(), ax)
        for ax in every_axes
        for text in (ax._left_title, ax.xaxis.label, ax.yaxis.label)
    ]

    for turn in range(4):
        room = [0.85 * figure.bbox.width / columns, figure.bbox.height / rows]
        for text, words, ax in labels:
            box = ax.bbox.size * [1.1, 1.1] if turn else room
            fitting.wrap(text, words, box[1] if text is ax.yaxis.label else box[0])
        placed = [legends.below(run, _room_below(run, room[0])) for run in runs]
        if turn == 0:
            extra += rows * max((legend.get_window_extent().height for legend in placed), default=0)
            grow(extra)
        figure.draw_without_rendering()
        for ax in figure.axes:
            fitting.thin_ticks(ax)
        squat = max(0.45 * panel.ax.bbox.width - panel.ax.bbox.height for panel in panels)
        if squat > 0 and turn < 2 and figure.get_figheight() < sheet.tallest:
            grow(rows * squat)
        elif turn and not fitting.misfit(figure, [panel.ax for panel in panels]):
            break
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for run in (run for run in runs if len(run) > 1):  # the last layout has moved their middles
        legends.centre(run)
    for panel in panels:
        fitting.separate_names(panel.ax)
        panel.after_layout()
