"""A picture that gives no size is ready for a journal's page, and has each legend once."""

import pytest
from matplotlib.text import Text
from PIL import Image

from tests.plots.drawing import drawn, legend_of

LINES = {"x": "bc", "y": "tau_star", "facet": "ua"}


@pytest.mark.parametrize("panels", [1, 5, pytest.param(20, marks=pytest.mark.slow)])
def test_a_picture_without_a_size_fits_a_page(panels, caplog):
    figure, _ = drawn("threshold", LINES, bc=[2, 5], ua=[0.005 * (i + 1) for i in range(panels)])
    figure.savefig("f.png")
    with Image.open("f.png") as picture:
        assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        assert picture.width <= 178 / 25.4 * 300 and picture.height <= 230 / 25.4 * 300
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 7
    assert not caplog.text


def test_a_picture_that_cannot_fit_a_page_is_enlarged_with_a_warning(caplog):
    figure, _ = drawn("threshold", LINES | {"columns": 3, "font_size": 30}, bc=[2, 5], ua=[0.01, 0.02, 0.03])
    assert figure.get_figwidth() > 178 / 25.4
    assert "The picture was enlarged" in caplog.text


def test_neighbours_with_the_same_legend_have_it_once_below_their_middle():
    panels = [{"x": x, "y": "tau_star", "color": c, "facet": "norm"} for x, c in (("ua", "ue"), ("ue", "ua"))]
    errors = [0.01, 0.02]
    figure, _ = drawn("threshold", panels, norm=["SJ", "SH"], ua=errors, ue=errors)
    assert legend_of(figure) == ["$u_e$ = 0.01", "$u_e$ = 0.02", "$u_a$ = 0.01", "$u_a$ = 0.02"]
    left, right, below, _ = figure.axes
    box = left.get_legend().get_window_extent()
    assert box.intervalx.mean() == pytest.approx((left.bbox.x0 + right.bbox.x1) / 2, abs=1)
    assert below.bbox.y1 < box.y0 < box.y1 < left.xaxis.label.get_window_extent().y0
