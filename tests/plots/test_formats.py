"""Picture files that journals and other programs can use."""

from pathlib import Path

import numpy as np
import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from matplotlib import font_manager
from PIL import Image

import gossipcli
from tests.helpers import write_config

PLOT = {"x": "bc", "y": "tau_star", "width": "86mm", "height": "60mm", "dpi": 127}


def test_a_tiff_is_rgb_with_the_pixels_of_the_png(gossip):
    gossip("sweep", write_config("c.yaml", "threshold", PLOT, bc=[2, 3]))
    for _ in range(2):  # the second time, the file must be recognised as gossip's own
        status, _, err = gossip("plot", "c.yaml", "--format", "tiff")
        assert (status, "moved aside" in err) == (0, False)
    gossipcli.plot("results/c.csv").savefig("python.tif")
    for path in ("results/c.tiff", "python.tif"):
        with Image.open(path) as tiff, Image.open("results/c.png") as png:
            assert (tiff.mode, tiff.info["dpi"]) == ("RGB", (127, 127))
            assert np.array_equal(tiff, png.convert("RGB"))


@pytest.fixture
def cff_font(monkeypatch):
    """An installed OpenType font with PostScript outlines, in which each letter is a triangle."""
    pen = T2CharStringPen(500, None)
    pen.moveTo((50, 0))
    pen.lineTo((250, 600))
    pen.lineTo((450, 0))
    pen.closePath()
    names = [".notdef", *"abcdefghijklmnopqrstuvwxyz"]
    font = FontBuilder(1000, isTTF=False)
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord(name): name for name in names[1:]})
    font.setupCFF("Triangles", {}, {name: pen.getCharString() for name in names}, {})
    font.setupHorizontalMetrics(dict.fromkeys(names, (500, 50)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    font.setupOS2()
    font.setupPost()
    font.save("triangles.otf")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    font_manager.fontManager.addfont(Path("triangles.otf").resolve())
    return "Triangles"


def test_postscript_outlines_are_not_embedded_as_truetype(gossip, cff_font):
    gossip("sweep", write_config("c.yaml", "threshold", PLOT | {"font": cff_font}, bc=[2, 3]), "--no-plot")
    for format in ("eps", "pdf"):
        assert gossip("plot", "c.yaml", "--format", format).status == 0
    eps = Path("results/c.eps").read_text("latin-1")
    assert ("/FontName /Triangles" in eps, "/FontType 42" in eps) == (True, False)
    fonts = pypdf.PdfReader("results/c.pdf").pages[0]["/Resources"]["/Font"].values()
    assert {font.get_object()["/Subtype"] for font in fonts} == {"/Type3"}


def test_a_network_file_with_the_configs_name_is_not_taken_for_its_result(gossip):
    Path("village.csv").write_text("from,to\nAda,Bo\nBo,Cy\n")
    plot = {"kind": "network", "z": "lambda_alld"}
    write_config("village.yaml", "positions", plot, network="village.csv", tau=0.4)
    assert "run `gossip sweep village.yaml`" in gossip("plot", "village.yaml").err
    assert gossip("sweep", "village.yaml", "--no-plot").status == 0
    assert gossip("plot", "village.yaml").status == 0
    assert Path("results/village.png").exists()
