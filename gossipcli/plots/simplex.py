"""Layers on the simplex of strategies."""

import numpy as np
from matplotlib.patches import Patch
from matplotlib.tri import Triangulation

from ..config.plot import Spec
from ..model.strategies import PAPER_TYPES, TypeNames
from ..numerics.arrays import Array
from . import edges, style
from .frame import Frame
from .layer import Layer, Series
from .panel import Panel

CORNERS = np.array([[1.0, 0.0], [0.0, 0.0], [0.5, 3**0.5 / 2]])  # as for ALLC, ALLD and DISC
_FILLS = {"stable": "black", "saddle": "white", "unstable": "white", "neutral": "#AAAAAA"}
_SOME_COOPERATION = 0.01  # errors keep the cooperation rate of most populations just above 0
_COOPERATES = f"ends with some cooperation (over {100 * _SOME_COOPERATION:g} %)"


def outline(panel: Panel, type_names: TypeNames, colored: bool) -> None:
    """Draw the triangle, and name its corners in black or in their types' colours."""
    ax, colors = panel.ax, panel.type_colors(type_names) if colored else ["black"] * 3
    ax.fill(*CORNERS.T, fill=False, color="black", linewidth=0.4 if colored else 1, zorder=2)
    for name, corner, rise, color in zip(type_names.names, CORNERS, (-10, -10, 9), colors, strict=True):
        ax.annotate(
            name, corner, (0, rise), textcoords="offset points", ha="center", va="center", color=color
        )
    ax.set(xlim=(-0.12, 1.12), ylim=(-0.14, 1.0), aspect="equal", anchor="N")
    ax.set_axis_off()


def place(frame: Frame, prefix: str) -> Array:
    """Columns such as x_allc, x_alld and x_disc in the plane."""
    return np.asarray(np.column_stack([frame[f"{prefix}_{key}"] for key in frame.type_names.keys]) @ CORNERS)


def nearest_frequencies(points: Array) -> Array:
    """The composition on the simplex that is nearest to each point of the plane."""
    frequencies = np.column_stack([points, np.ones(len(points))]) @ np.linalg.inv(np.c_[CORNERS, np.ones(3)])
    for _ in range(2):  # onto an edge's line, and then onto a corner if the point lies beyond it
        present = frequencies > 0
        excess = (frequencies * present).sum(axis=1, keepdims=True) - 1
        frequencies = present * (frequencies - excess / present.sum(axis=1, keepdims=True))
    return np.asarray(np.clip(frequencies, 0, 1))


def flow(panel: Panel, layer: Layer, series: list[Series]) -> None:
    """Draw the gradient of selection as arrows of one length; the darker, the faster."""
    at, towards = place(layer.frame, "f"), place(layer.frame, "df")
    speed = np.hypot(*towards.T)
    moving = speed > 1e-12
    if moving.any():
        length = min(0.8 / np.sqrt(2 * len(at)), 0.08)
        arrows = towards[moving] / speed[moving, None] * length
        grey = 0.75 - 0.6 * np.sqrt(speed[moving] / speed.max())
        looks = style.ARROWS | {"scale": 1, "pivot": "mid", "width": 0.005, "headwidth": 4}
        panel.ax.quiver(*at[moving].T, *arrows.T, color=np.tile(grey, (3, 1)).T, zorder=1.5, **looks)


def escaping(frame: Frame) -> tuple[Array, Array, str]:
    """Which initial conditions a basin shades, which of them count, and the words for its legend."""
    # A type is absent from the opposite edge, and that alone could shade it.
    if frame.type_names == PAPER_TYPES:
        return frame["x_alld"] < 1, frame["f_alld"] > 0, "outside the basin of ALLD"
    inside = np.all([frame[f"f_{key}"] > 0 for key in frame.type_names.keys], axis=0)
    return frame["cooperation"] > _SOME_COOPERATION, inside, _COOPERATES


def basin(panel: Panel, layer: Layer, series: list[Series]) -> None:
    at = place(layer.frame, "f")
    escapes, inside, words = escaping(layer.frame)
    if escapes[inside].any() and np.linalg.matrix_rank(at[inside] - at[inside][0]) == 2:
        from scipy.spatial import KDTree

        escapes = escapes[inside][KDTree(at[inside]).query(at)[1]]
        mesh = Triangulation(*at.T)
        field = edges.on_mesh(escapes, _between_neighbours(at, mesh.edges))
        panel.ax.tricontourf(mesh, field, [0, 2], colors=[style.BASIN], alpha=0.3, zorder=0.5)
        text = panel.label(layer.spec, "label", words)
        panel.legend[text] = Patch(color=style.BASIN, alpha=0.3, linewidth=0)


def _between_neighbours(at: Array, links: Array) -> Array:
    """The links of a triangulation without the long ones, which rounding leaves along the simplex's sides."""
    lengths = np.linalg.norm(at[links[:, 0]] - at[links[:, 1]], axis=1)
    return np.asarray(links[lengths < 1.5 * np.median(lengths)])


def rest_points(panel: Panel, layer: Layer, series: list[Series]) -> None:
    mark_rest_points(panel, layer.frame, [place(layer.frame, prefix) for prefix in ("x", "from", "to")])


def mark_rest_points(panel: Panel, frame: Frame, places: list[Array]) -> None:
    """Draw the rest points. `places` are where they lie in the plane, and the two ends of each line."""
    for at, start, end, location, kind in zip(*places, frame["location"], frame["kind"], strict=True):
        if location is None:  # the point failed
            continue
        if location == "line":
            panel.ax.plot(*np.array([start, end]).T, color=style.GREY, linewidth=3, zorder=4)
            panel.explain("line of rest points", style.GREY, linewidth=3)
        else:
            looks: Spec = {"markerfacecolor": _FILLS[kind], "markeredgecolor": "black", "markersize": 6.5}
            panel.ax.plot(*at, "o", zorder=5, **looks)
            panel.explain("unstable" if kind == "saddle" else kind, "black", point=True, **looks)


def path(panel: Panel, layer: Layer, series: list[Series]) -> None:
    for s in series:
        is_simulated = "generation" in s.frame
        frame = s.frame.take(np.argsort(s.frame["generation" if is_simulated else "eta"], kind="stable"))
        at = place(frame, "n") / frame["N"][:, None] if is_simulated else place(frame, "x")
        dash = layer.spec.get("dash") or style.DASHES[panel.dashes.index.get(s.style, 0)]
        looks = {"linewidth": 0.7, "alpha": 0.8} if is_simulated else {}
        panel.ax.plot(*at.T, color=panel.color(s), linestyle=dash, zorder=3, **looks)
        panel.ax.plot(*at[0], "s", color=panel.color(s), markeredgecolor="white", markersize=5.5, zorder=4)
    if "label" in layer.spec:
        panel.explain(panel.words(layer.spec["label"]), style.GREY)
