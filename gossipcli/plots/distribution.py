"""The stationary distribution over the states of a finite population, with the gradient of selection.

With three types each state colours its part of the simplex, and with two the distribution is a curve.
The arrows include mutation, and their lengths are relative to the longest in the panel.
"""

import numpy as np

from ..numerics.arrays import Array
from . import simplex, style
from .grids import color_scale
from .layer import Layer, Series
from .panel import Panel

_PIXELS = 1000  # across the simplex
_RIM = 0.022  # the width of the band around the simplex, whose side is 1
_MOST_STEPS = 12  # between the arrows along one side


def draw(panel: Panel, layer: Layer, series: list[Series]) -> None:
    """Draw the rows of `stationary` with `output: states`, for one setting of the parameters."""
    frame = layer.frame.take(np.isfinite(layer.frame["probability"]))
    if not len(frame):  # the point failed
        panel.explain("no data", "none")
    elif layer.canvas == "simplex":
        _on_simplex(panel, Layer(layer.spec, frame))
    else:
        _on_line(panel, Layer(layer.spec, frame))


def _on_simplex(panel: Panel, layer: Layer) -> None:
    """Colour each pixel by the state that is nearest to it.

    Rare mutation keeps a population on the edges and corners, which in a large one are too thin to see.
    So the picture reaches a little beyond the simplex, where those states are the nearest.
    """
    frame, name = layer.frame, layer.spec["z"]
    N = int(frame["N"][0])
    counts = np.rint(N * np.column_stack([frame[column] for column in frame.type_names.mix_columns]))
    rows = np.full((N + 1, N + 1), -1)  # of each state, by its first two counts; −1 if `where` left it out
    rows[tuple(counts[:, :2].astype(int).T)] = np.arange(len(frame))

    def rows_near(frequencies: Array) -> Array:
        return np.asarray(rows[tuple(_nearest_counts(frequencies, N)[:, :2].T)])

    x, y = (np.arange(-_RIM, end + _RIM, 1 / _PIXELS) for end in simplex.CORNERS.max(axis=0))
    pixels = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    frequencies = simplex.nearest_frequencies(pixels)
    is_outside = np.linalg.norm(frequencies @ simplex.CORNERS - pixels, axis=1) > _RIM

    panel.scale = color_scale(panel, layer, cmap=style.LIGHT)._replace(shrink=0.75)
    colors, nearest = (
        panel.scale.colors.to_rgba(frame[name].astype(float), bytes=True),
        rows_near(frequencies),
    )
    image = colors[nearest]
    image[is_outside | (nearest < 0)] = 255
    extent = (x[0], x[-1], y[0], y[-1])
    panel.ax.imshow(image.reshape(len(y), len(x), 4), origin="lower", extent=extent)

    steps = _steps(N)
    lattice = [(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)]
    shown = np.setdiff1d(rows_near(np.array(lattice) / steps), [-1])
    at, gradient = (simplex.place(frame.take(shown), prefix) for prefix in ("f", "gradient"))
    inks = np.where(style.is_dark(colors[shown] / 255), "white", style.INK)
    _draw_gradient(panel, at, gradient, inks, **style.ARROWS)


def _steps(N: int) -> int:
    """The number of gaps between arrows along a side, such that each gap spans about as many states."""
    return max(N // max(-(-N // _MOST_STEPS), 1), 1)


def _nearest_counts(frequencies: Array, N: int) -> Array:
    """The state of N individuals that is nearest to each composition, by the largest remainders."""
    counts, remainders = np.divmod(N * frequencies, 1)
    rank = np.argsort(np.argsort(-remainders, axis=1), axis=1)
    return np.asarray(counts + (rank < N - counts.sum(axis=1, keepdims=True)), int)


def _on_line(panel: Panel, layer: Layer) -> None:
    """For two types: a curve over the frequency of the first, and the gradient as arrows above it."""
    ax, frame, name, types = panel.ax, layer.frame, layer.spec["z"], layer.frame.type_names
    frame = frame.take(np.argsort(frame[types.mix_columns[0]]))
    x, color = frame[types.mix_columns[0]], panel.type_colors(types)[0]
    norm = color_scale(panel, layer).colors.norm
    ax.plot(x, frame[name], color=color, marker="o", markersize=3, markevery=1 if len(x) <= 60 else [0, -1])
    ax.fill_between(x, norm.vmin, np.maximum(frame[name], norm.vmin), color=color, alpha=0.2, linewidth=0)
    ax.set(yscale=panel.spec.get("zscale", "linear"), xlim=(-0.05, 1.05))
    ax.set_ylim(norm.inverse(-0.03), norm.inverse(1.15))  # with room for the markers and arrows

    rows = np.unique(np.linspace(0, len(x) - 1, _steps(len(x) - 1) + 1).round().astype(int))
    at = np.column_stack([x[rows], np.full(len(rows), 0.96)])
    gradient = np.column_stack([frame[f"gradient_{types.keys[0]}"][rows], np.zeros(len(rows))])
    _draw_gradient(
        panel, at, gradient, np.full(len(at), style.INK), scale_units="x", transform=ax.get_xaxis_transform()
    )


def _draw_gradient(panel: Panel, at: Array, gradient: Array, inks: Array, **units: object) -> None:
    """Draw arrows whose length grows as the square root of the speed, so that slow ones still show."""
    speed = np.hypot(*gradient.T)
    moving = speed > 1e-9 * speed.max(initial=0)
    if moving.any():
        gaps = np.linalg.norm(at[:, None] - at, axis=-1)
        longest = 0.85 * gaps[gaps > 0].min(initial=0.1)  # so that no two arrows meet
        arrows = gradient[moving] / np.sqrt(speed[moving, None] * speed.max()) * longest
        looks = {"scale": 1, "pivot": "mid", "width": 0.004, "headwidth": 4.5, "minlength": 0, "zorder": 2.5}
        panel.ax.quiver(*at[moving].T, *arrows.T, color=inks[moving], **looks, **units)
        panel.explain("gradient of selection", style.INK, **style.glyph(r"\rightarrow", 1.2))
