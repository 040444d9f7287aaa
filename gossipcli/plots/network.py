"""The layer that draws a network, with its individuals coloured by a column."""

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection

from ..errors import InputError
from ..networks import known
from ..networks.families import FAMILIES, Recipe, key_of
from ..networks.network import Network
from ..numerics.arrays import Array
from . import fitting, style
from .frame import Frame
from .grids import color_scale
from .labels import literal
from .layer import Layer, Series
from .panel import Panel

_NO_DATA = "#BBBBBB"  # white would read as 0 on a diverging scale
_MOST_NAMED = 40
_ROOM = 0.27  # between two of them, in a picture that is 2 across
_MOST_TIES = 20_000  # the strongest are drawn


def draw(panel: Panel, layer: Layer, series: list[Series]) -> None:
    ax, frame, network = panel.ax, layer.frame, _network_of(layer.frame)
    at = _spaced(_layout(network))
    _draw_ties(panel, network, at)

    panel.scale = color_scale(panel, layer)
    if "member" not in frame and "zlabel" not in panel.spec:  # z is about the population, not the individual
        placed = frame.labels.type_in(frame.individuals)
        panel.scale = panel.scale._replace(label=f"{panel.scale.label} with {placed} there")
    number = {name: i for i, name in enumerate(network.names)}
    for name in (name for name in frame[frame.individuals] if name not in number):
        problem = f"a network has a colour for each individual, but a row has {frame.individuals} = {name}"
        raise InputError(f"{problem}; leave it out with `where`")
    nodes = np.array([number[name] for name in frame[frame.individuals]], int)
    if len(set(nodes.tolist())) < len(nodes):
        raise InputError(
            "a network has one colour for each individual, but some have several rows; use `where`"
        )
    without_row = np.setdiff1d(np.arange(len(at)), nodes)
    groups = np.array(network.structure.group_names or [None], object)[network.structure.group[nodes]]
    colors = panel.scale.colors.to_rgba(frame[layer.spec["z"]].astype(float))
    size = matplotlib.rcParams["font.size"]
    inside = len(at) <= _MOST_NAMED and max(map(len, network.names)) <= 2  # short names fit in the marks
    area = size**2 * (2.6 if inside else min(1.0, 25 / len(at) ** 0.9))
    if len(without_row):
        ax.scatter(*at[without_row].T, area, _NO_DATA, edgecolors=style.GREY, linewidths=0.4, zorder=2)
        panel.explain("no data", style.GREY, point=True, markerfacecolor=_NO_DATA, markeredgewidth=0.4)
    for index, group in enumerate(dict.fromkeys(groups)):
        rows, look = groups == group, index % len(style.MARKERS)
        ax.scatter(
            *at[nodes[rows]].T,
            area,
            colors[rows],
            marker=style.MARKERS[look],
            edgecolors="black",
            linewidths=0.4,
            zorder=2,
        )
        if group is not None:
            panel.explain(frame.labels.describe((("group", group),)), style.GREY, look, point=True)

    ranked = nodes[np.argsort(-frame[layer.spec["z"]].astype(float), kind="stable")]
    is_dark = dict(zip(nodes, style.is_dark(colors), strict=True))
    for node in [*ranked, *without_row] if len(at) <= _MOST_NAMED else ranked[:3]:
        name = literal(network.names[node])
        if inside:
            ink = "white" if is_dark.get(node) else "black"
            ax.annotate(name, at[node], ha="center", va="center_baseline", color=ink)
        else:
            above = {"xytext": (0, 0.65 * area**0.5), "textcoords": "offset points", "gid": fitting.MOVABLE}
            over_ties = {"bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0}, "zorder": 1.5}
            ax.annotate(name, at[node], ha="center", va="bottom", **above, **over_ties)
    ax.set(xlim=(-1.2, 1.2), ylim=(-1.1, 1.2))
    ax.set_axis_off()


def _network_of(frame: Frame) -> Network:
    key = frame.networks[frame["network"][0]]
    if key in FAMILIES:
        N, degree, rewiring, seed = (
            np.nan_to_num(frame[name][0]).item() if name in frame else 0
            for name in ("N", "mean_degree" if "member" in frame else "degree", "rewiring", "network_seed")
        )
        key = key_of(key, Recipe(N=int(N), degree=int(degree), rewiring=rewiring, network_seed=int(seed)))
    return known.recall(key)


def _layout(network: Network) -> Array:
    """Positions from −1 to 1 on both axes. Weights are ignored, since strong ties would pile nodes up."""
    import networkx as nx

    graph = nx.empty_graph(len(network.names))
    strongest = np.argsort(-network.weight, kind="stable")[:_MOST_TIES]
    graph.add_edges_from(
        zip(network.source[strongest].tolist(), network.target[strongest].tolist(), strict=True)
    )
    if len(graph) <= 200 and nx.is_connected(graph):
        places = nx.kamada_kawai_layout(graph)
    else:
        places = nx.spring_layout(graph, seed=0)
    at = np.array([places[node] for node in graph])
    return np.asarray(2 * (at - at.min(axis=0)) / np.maximum(np.ptp(at, axis=0), 1e-9) - 1)


def _spaced(at: Array) -> Array:
    """Push apart the nodes of a network that is small enough to be labelled, until each has room."""
    for _ in range(200 if len(at) <= _MOST_NAMED else 0):
        apart = at[:, None] - at
        distance = np.linalg.norm(apart, axis=-1, keepdims=True) + 1e-9
        at = np.clip(at + 0.3 * (apart / distance * np.maximum(_ROOM - distance, 0)).sum(axis=1), -1, 1)
    return at


def _draw_ties(panel: Panel, network: Network, at: Array) -> None:
    shown = np.argsort(-network.weight, kind="stable")[:_MOST_TIES]
    if not len(shown):
        return
    start, end = at[network.source[shown]], at[network.target[shown]]
    if network.directed:
        arrows = style.ARROWS | {"scale": 1.6, "width": 0.003, "headwidth": 6, "headlength": 8}
        panel.ax.quiver(*start.T, *(end - start).T, color="#B0B0B0", zorder=1, **arrows)
        panel.explain("speaker to listener", "#B0B0B0", marker=">")
    weight = network.weight[shown]
    widths = 0.2 + 1.2 * np.sqrt(weight / weight.max()) if np.ptp(weight) else 0.6
    panel.ax.add_collection(
        LineCollection(list(np.stack([start, end], axis=1)), linewidths=widths, color="#B0B0B0", zorder=1)
    )
