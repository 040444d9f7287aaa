"""The invasion diagram: the types on a circle, with an arrow from each resident to each favoured mutant.

Selection favours a mutant whose fixation probability ρ exceeds the neutral 1/N, so arrows are labelled Nρ.
A type's disc grows with its stationary probability in the small-mutation limit. An arrow has its mutant's
colour, and a dotted line joins two types that are neutral in both directions.
"""

import logging
from functools import partial
from itertools import permutations
from typing import Any

import matplotlib
import numpy as np
from matplotlib.patches import FancyArrowPatch

from ..numerics.arrays import Array
from . import style
from .labels import literal
from .layer import Layer, Series
from .panel import Panel

_NEUTRAL = 1e-6  # Nρ that is this close to 1 differs from it only by the solver's rounding
_BEND = 0.12  # of two opposite arrows, so that they do not coincide
_CROWDED = 24  # with more arrows than this, they and their labels are smaller
_ALONG = np.linspace(0.1, 0.9, 81)  # the places on an arrow that its label may take
log = logging.getLogger(__name__)


def draw(panel: Panel, layer: Layer, series: list[Series]) -> None:
    """Draw one row of `fixation`. Rows that differ only in `mix` have the same diagram."""
    ax, frame, types = panel.ax, layer.frame, layer.frame.type_names
    ax.set_axis_off()
    stationary = np.array([frame[f"stationary_{key}"][0] for key in types.keys], float)
    if np.isnan(stationary).any():  # the point failed
        panel.explain("no data", "none")
        return

    relative = np.zeros((len(types), len(types)))  # Nρ by resident and mutant; NaN where ρ underflows
    for resident, mutant in permutations(range(len(types)), 2):
        rho = frame[f"rho_{types.keys[mutant]}_in_{types.keys[resident]}"][0]
        relative[resident, mutant] = frame["N"][0] * rho

    size, colors, at = matplotlib.rcParams["font.size"], panel.type_colors(types), _on_circle(len(types))
    radii = size * np.sqrt(0.1 + 1.3 * stationary)  # in points
    ax.scatter(*at.T, (2 * radii) ** 2, colors, linewidths=0, zorder=3, clip_on=False)
    panel.explain("stationary probability", "black", **style.glyph(r"\%", 0.8))
    names = [
        _name(ax, f"{literal(name)}\n{_percent(probability)}", place, radius)
        for name, probability, place, radius in zip(types.names, stationary, at, radii, strict=True)
    ]
    labels = _draw_arrows(panel, relative, at, radii, colors)
    ax.set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5))
    panel.after_layout = partial(_arrange, ax, names, labels)


def _on_circle(count: int) -> Array:
    """Places on the unit circle. Three lie as on the simplex, two side by side, and more go clockwise."""
    first = {2: np.pi, 3: -np.pi / 6}.get(count, np.pi / 2)
    angles = first - 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _name(ax: Any, text: str, place: Array, radius: float) -> Any:
    """Write a type's name beside its disc, on the side that faces away from the centre."""
    across, up = np.sign(place.round(6)).astype(int)
    if abs(place[1]) < 0.6:
        up = 0
    sides = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
    offset = {"xytext": place * (radius + 2), "textcoords": "offset points"}
    return ax.annotate(text, place, multialignment="center", in_layout=False, **sides, **offset)


def _percent(probability: float) -> str:
    """A probability in percent, which is never rounded to 0 or to 100."""
    if probability < 0.001:
        return "<0.1%"
    if probability > 0.999:
        return ">99.9%"
    return f"{probability:.0%}" if 0.1 <= probability <= 0.99 else f"{probability:.1%}"


def _multiple(relative: float, most_decimals: int) -> str:
    """Nρ in two significant digits, or in as many as show that it is above 1."""
    for decimals in range(0 if relative >= 9.95 else 1, most_decimals + 1):
        if round(relative, decimals) > 1:
            return f"{relative:.{decimals}f}"
    return ">1"


def _draw_arrows(
    panel: Panel, relative: Array, at: Array, radii: Array, colors: list[Any]
) -> dict[Any, Array]:
    """Draw the arrows in their mutants' colours. Gives each label, with the places that it may take."""
    ax, size = panel.ax, matplotlib.rcParams["font.size"]
    favoured, neutral = relative > 1 + _NEUTRAL, np.abs(relative - 1) <= _NEUTRAL
    for pair in np.argwhere(np.triu(neutral & neutral.T)):
        ax.plot(*at[pair].T, color=style.GREY, linewidth=0.6, linestyle="dotted", zorder=0.5)
        panel.explain("neutral, Nρ = 1", style.GREY, linewidth=0.6, linestyle="dotted")

    smallest = float(np.clip(style.SMALLEST_TEXT / size, 0.75, 1))
    scale, decimals = (smallest, 2) if favoured.sum() > _CROWDED else (1, 4)
    labels = {}
    for resident, mutant in np.argwhere(favoured):
        start, end = at[resident], at[mutant]
        bend = _BEND * favoured[mutant, resident]
        arrow = FancyArrowPatch(
            start,
            end,
            arrowstyle="-|>,head_length=0.5,head_width=0.17",
            connectionstyle=f"arc3,rad={bend}",
            shrinkA=radii[resident] + 1,
            shrinkB=radii[mutant] + 1,
            mutation_scale=scale * size,
            linewidth=scale**2 * (0.5 + 0.4 * np.log10(relative[resident, mutant])),
            color=colors[mutant],
            clip_on=False,
        )
        ax.add_patch(arrow)
        # matplotlib's arc3 is a parabola, which at its middle lies half of `rad` to the right of the chord.
        chord, along = end - start, _ALONG[:, None]
        places = start + along * chord + 2 * along * (1 - along) * bend * np.array([chord[1], -chord[0]])
        box = {"boxstyle": "round,pad=0.08", "facecolor": "white", "edgecolor": "none"}
        looks = {"ha": "center", "va": "center_baseline", "color": colors[mutant], "bbox": box}
        text = _multiple(relative[resident, mutant], decimals)
        label = ax.text(*start, text, fontsize=scale * size, in_layout=False, **looks)
        labels[label] = places
        panel.explain("resident to mutant, with Nρ > 1", style.GREY, marker=">", linewidth=0.8)
    return labels


def _arrange(ax: Any, names: list[Any], labels: dict[Any, Array]) -> None:
    """Once the panel has its size, make the circle as large as the names allow, and place the labels."""
    at = np.array([name.xy for name in names])
    boxes = np.array([name.get_window_extent().padded(2).get_points() for name in names])
    reach = boxes - ax.transData.transform(at)[:, None]  # of each name's corners from its disc, in pixels
    for radius in np.linspace(0.6, 0.1, 100) * ax.bbox.size.max():
        corners = (radius * at[:, None] + reach).reshape(-1, 2)
        corners = np.vstack([corners, radius * at - 15, radius * at + 15])  # the discs need room too
        if fits := (np.ptp(corners, axis=0) <= ax.bbox.size).all():
            break
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    (left, bottom), (right, top) = (centre - ax.bbox.size / 2) / radius, (centre + ax.bbox.size / 2) / radius
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")

    if not (_place_labels(ax, at, labels) and fits):
        log.warning("Some labels of the invasion diagram overlap; give a larger size or a smaller font_size.")


def _place_labels(ax: Any, at: Array, labels: dict[Any, Array]) -> bool:
    """Slide each label along its arrow, clear of the others and of other arrows. Gives whether all fit."""
    if not labels:
        return True
    pixels = np.array([ax.transData.transform(places) for places in labels.values()])
    sizes = np.array([label.get_window_extent().size for label in labels]) * [1, 0.8] + 2
    discs = ax.transData.transform(at)

    # What a place costs whatever the other labels do: other arrows through it, and the nearness of a disc.
    costs = np.tile(np.abs(_ALONG - 0.5), (len(labels), 1))
    for index, (places, size) in enumerate(zip(pixels, sizes, strict=True)):
        others = np.delete(pixels, index, axis=0)
        crossed = (np.abs(places[:, None, None] - others) < size / 2).all(axis=-1).any(axis=-1)
        nearest_disc = np.linalg.norm(places[:, None] - discs, axis=-1).min(axis=1)
        costs[index] += crossed.sum(axis=1) + 20 * np.maximum(3 - nearest_disc / size[1], 0)

    chosen = costs.argmin(axis=1)
    covered = np.zeros(len(labels))
    for index in [*range(len(labels))] * 8:
        apart = np.abs(pixels[index][:, None] - pixels[np.arange(len(labels)), chosen])
        overlaps = np.maximum((sizes[index] + sizes) / 2 - apart, 0).prod(axis=-1)
        overlap = np.delete(overlaps, index, axis=1).sum(axis=1)
        chosen[index] = (costs[index] + 20 * (overlap > 0) + overlap).argmin()
        covered[index] = overlap[chosen[index]]
    for (label, places), place in zip(labels.items(), chosen, strict=True):
        label.set_position(places[place])
    return not covered.any()
