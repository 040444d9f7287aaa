import re
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pypdf
import pytest
from matplotlib.figure import Figure
from PIL import Image

import gossipcli
from gossipcli import InputError
from gossipcli.config.bundled import bundled
from gossipcli.config.load import load
from tests.helpers import ROOT, write_config

LINES = {"x": "bc", "y": "tau_star", "color": "norm"}
PLANE = {"x": "tau", "y": "bc", "z": "cooperation"}


@pytest.fixture(scope="module")
def lines():
    return gossipcli.sweep({"solver": "threshold", "params": {"norm": ["SJ", "SH"], "bc": [1, 2, 3, 4]}})


@pytest.fixture(scope="module")
def plane():
    params = {"norm": ["SJ", "SH"], "bc": [1, 2, 3], "tau": [0, 0.5, 1, 2]}
    return gossipcli.sweep({"solver": "stability", "params": params})


def legend(figure):
    return [text.get_text() for text in figure.legends[0].texts]


def test_each_format_has_the_size_and_the_fonts_asked_for(gossip):
    plot = LINES | {"width": "86mm", "height": "2.5in", "font_size": 7, "dpi": 254, "title": "Café"}
    gossip("sweep", write_config("c.yaml", "threshold", plot, norm=["SJ", "SH"], bc=[2, 3]))
    for format in ("pdf", "svg", "eps", "eps"):
        status, _, err = gossip("plot", "c.yaml", "--format", format)
        assert (status, "moved aside" in err) == (0, False)
    with Image.open("results/c.png") as picture:
        assert picture.size == (860, 635)
        picture.verify()

    (page,) = pypdf.PdfReader("results/c.pdf").pages
    assert [page.mediabox.width, page.mediabox.height] == pytest.approx([86 / 25.4 * 72, 180], abs=1e-3)
    fonts = [
        font.get_object()["/DescendantFonts"][0].get_object() for font in page["/Resources"]["/Font"].values()
    ]
    assert fonts and all("/FontFile2" in font["/FontDescriptor"] for font in fonts)
    assert {float(size) for size in re.findall(rb"([\d.]+) Tf", page.get_contents().get_data())} == {7}

    assert "Café" in [text.text for text in ElementTree.parse("results/c.svg").findall(".//{*}text")]
    eps = Path("results/c.eps").read_text("latin-1")
    # Older matplotlib also says "/FontType 3" inside a Type 42 font, for printers that lack those.
    assert ("/FontType 42" in eps, "from TrueType to Type 3" in eps) == (True, False)
    left, _, right, _ = map(float, re.search("HiResBoundingBox: (.*)", eps)[1].split())
    assert right - left == pytest.approx(86 / 25.4 * 72, abs=1e-3)


@pytest.mark.parametrize("width", ["86mm", "178mm"])
@pytest.mark.parametrize("name", ["fig3", "figS2", "figS3", "basins", "norms", "phase", "networks"])
def test_bundled_figures_fit_one_column_and_two(name, width):
    """A figure that has a size is refused if anything overlaps or is cut off."""
    spec = load(bundled()[name]).plot.spec | {"width": width}
    table = min(path for path in (ROOT / "results/paper").glob(f"{name}[.-]*") if path.suffix != ".png")
    figure = gossipcli.plot(table, spec)
    figure.savefig("f.png")
    ink = np.asarray(Image.open("f.png").convert("L")) < 250
    assert figure.get_figwidth() * 25.4 == pytest.approx(float(width[:-2]))
    assert not (ink[[0, -1]].any() or ink[:, [0, -1]].any())


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        ({"width": "30mm", "height": "20mm"}, "30 × 20 mm cannot hold 1 panel"),
        ({"width": 86}, "needs a unit"),
        ({"colors": ["navy", "oragne"]}, 'did you mean "orange"'),
        ({"colors": ["navy"]}, "1 colours, but the panel has 2 series"),
        ({"cmap": "virdis"}, 'did you mean "viridis"'),
        ({"math": True, "ylabel": r"$\nope$"}, "the formula in ylabel"),
        ({"math": True, "title": "5 $"}, "not closed"),
    ],
)
def test_what_cannot_be_drawn_is_named(lines, plot, message):
    with pytest.raises(InputError, match=message):
        gossipcli.plot(lines, LINES | plot)


def test_text_is_mathematics_only_if_asked(lines):
    labels = [
        gossipcli.plot(lines, LINES | {"xlabel": "$b^2$", "math": m}).axes[0].get_xlabel()
        for m in (True, False)
    ]
    assert labels == ["$b^2$", r"\$b^2\$"]


def test_colours_by_order_or_by_value(lines):
    def looks(**more):
        drawn = gossipcli.plot(lines, LINES | more).axes[0].lines
        return [(line.get_color(), line.get_linestyle()) for line in drawn if line.get_linestyle() != "None"]

    assert [color for color, _ in looks(colors=["navy", "#AA0000"])] == ["navy", "#AA0000"]
    assert looks(colors={"sh": "black"})[1][0] == "black"


def test_facets_share_one_scale_and_one_bar(plane):
    figure = gossipcli.plot(plane, PLANE | {"facet": "norm", "cmap": "magma", "zlabel": "help"})
    first, second, bar = figure.axes
    assert first.collections[0].get_clim() == second.collections[0].get_clim()
    assert (bar.get_ylabel(), first.collections[0].cmap.name) == ("help", "magma")


def test_contours_lie_at_their_levels(plane):
    plot = PLANE | {"kind": "contour", "z": "tau", "levels": [0.25, 1.5], "where": {"norm": "SJ"}}
    lines = gossipcli.plot(plane, plot).axes[0].collections[-1]
    assert [set(path.vertices[:, 0].round(9)) for path in lines.get_paths()] == [{0.25}, {1.5}]


def test_never_stable_is_told_from_no_data():
    cases = [{"p": 0, "q": [0, 1]}, {"p": 1, "q": 0}]
    figure = gossipcli.plot(
        gossipcli.sweep({"solver": "threshold", "cases": cases}), {"x": "p", "y": "q", "z": "tau_star"}
    )
    assert legend(figure) == ["never stable", "no data"]


def test_several_rows_in_a_cell_are_refused():
    tables = gossipcli.sweep({"solver": "rest_points", "params": {"tau": [0.5, 1], "bc": [4, 5]}})
    with pytest.raises(InputError, match=r"hold several rows.*where"):
        gossipcli.plot(tables, PLANE)
    assert gossipcli.plot(tables, PLANE | {"z": "mean_cooperation"}).axes


def test_a_count_has_zeros(plane):
    plot = {"kind": "count", "x": "tau", "where": {"stable": True}, "above": {"cooperation": 0.5}}
    assert gossipcli.plot(plane, plot).axes[0].lines[0].get_ydata().tolist() == [0, 2, 2, 2]


def test_one_panel_goes_into_the_users_axes_and_their_settings_stay(lines, plane):
    before = repr(dict.items(matplotlib.rcParams))
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert gossipcli.plot(lines["threshold"], LINES, ax=left) is figure
    assert (len(left.lines) > 0, len(right.lines)) == (True, 0)
    with pytest.raises(InputError, match="has 2"):
        gossipcli.plot(plane, PLANE, ax=right)
    gossipcli.plot(lines, LINES).savefig("f.pdf")
    assert b"FontFile2" in Path("f.pdf").read_bytes()
    assert repr(dict.items(matplotlib.rcParams)) == before


def test_a_config_is_drawn_as_it_now_stands_from_rows_that_still_fit(gossip, monkeypatch):
    gossip("sweep", write_config("c.yaml", "threshold", LINES, bc=[2, 3]))
    monkeypatch.delattr("gossipcli.runner.workers.compute")
    write_config("c.yaml", "threshold", LINES | {"xlabel": "worth of help"}, bc=[2, 3])
    assert gossip("plot", "c.yaml", "--format", "svg").status == 0
    assert "worth of help" in Path("results/c.svg").read_text("utf-8")
    assert "moved aside" not in gossip("plot", "c.yaml").err
    status, _, err = gossip("plot", write_config("c.yaml", "threshold", LINES, bc=[2, 4]))
    assert (status, "has other parameters" in err) == (2, True)


def test_python_writes_what_the_command_would(gossip):
    gossip("sweep", write_config("c.yaml", "threshold", LINES, bc=[2, 3]))
    table = gossipcli.sweep("c.yaml", out="mine")["c"]
    assert table.equals(gossipcli.read("mine/c.csv")[0]) and table.equals(gossipcli.read("results/c.csv")[0])
    assert Path("mine/c.png").read_bytes() == Path("results/c.png").read_bytes()
