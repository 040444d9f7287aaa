"""The captions of docs/figures.md agree with the tables in results/paper, and the pictures fit a page.

`make check-results` shows that those tables come from the bundled configs. A caption's settings, such as
"b/c = 5", are looked up in its tables. Its findings are checked in caption_findings.py.
A number that neither accounts for fails the test.
"""

import math
import re

import numpy as np
import pytest
from PIL import Image

from gossipcli.config.bundled import bundled
from tests.docs.caption_findings import FINDINGS
from tests.docs.captions import DIGITS, EIGHT, FOLDER, PAGE, Caption


@pytest.mark.parametrize("name", bundled())
def test_every_number_and_finding_of_a_caption_agrees_with_the_tables(name):
    caption = Caption(name)
    FINDINGS[name](caption)
    caption.check_settings()
    assert caption.unchecked() == []


@pytest.mark.parametrize("name", bundled())
def test_a_caption_names_its_config_and_its_norms(name):
    caption = Caption(name)
    assert caption.settings.startswith(f"`{name}`: ")
    named = set(re.findall(r"\b(?:SJ|SS|SH|SC|L\d)\b", caption.settings))
    if "L1 to L8" in caption.settings:
        named |= set(EIGHT)
    used = caption.values("norm") | {each for types in caption.values("types") for each in types.split(",")}
    used &= {"SJ", "SS", "SH", "SC", *EIGHT}
    if re.search(r"norms \(p, q\)|all third-order norms", caption.settings):
        assert len(caption.values("norm_p")) > 2 or len(caption.values("judge")) == 256
    else:
        aliases = {"L3": "SS", "L6": "SJ"}
        assert {aliases.get(norm, norm) for norm in named} == {aliases.get(norm, norm) for norm in used}
        assert named or "any norm" in caption.settings


@pytest.mark.parametrize("name", bundled())
def test_a_caption_gives_the_benefit_and_the_population_size(name):
    caption = Caption(name)
    if re.search("any (norm and )?b/c", caption.settings):  # the figure shows no payoffs
        assert name in ("figS1", "figS5", "image", "shared_acts")
    elif "varied" not in re.search("b/c[^,]*", caption.settings)[0]:
        stated = re.findall(rf"b/c = ({DIGITS})(?: and ({DIGITS}))?", caption.settings)
        assert {float(number) for pair in stated for number in pair if number} == caption.values("bc")
    else:
        assert len(caption.values("bc")) > 10

    sizes = caption.values("N")
    if "N varied" in caption.settings:
        assert len(sizes) > 2
    else:
        stated = {float(number) for number in re.findall(r"N = (\d+)", caption.text)}
        assert stated | ({np.inf} if "infinite population" in caption.settings else set()) == sizes


@pytest.mark.parametrize("name", bundled())
def test_a_caption_says_where_it_leaves_the_defaults(name):
    caption = Caption(name)
    error, omega = map(float, re.search(rf"ua = ue = ({DIGITS}).*?ω = ({DIGITS})", PAGE, re.DOTALL).groups())
    assert caption.values("omega") <= {omega}
    for column in ("ua", "ue"):
        values = caption.values(column)
        on_an_axis = len(values) > 10
        assert values <= {error} or on_an_axis or f"{column} =" in caption.text
    if caption.values("noise") - {0}:
        for closure in caption.values("closure") - {"text"}:
            assert f"`{closure}`" in caption.text


@pytest.mark.parametrize("name", bundled())
def test_a_picture_fits_a_journal_page_at_300_dpi(name):
    with Image.open(FOLDER / f"{name}.png") as picture:
        assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        width, height = picture.size
    pixels_per_mm = 300 / 25.4
    assert width <= math.ceil(178 * pixels_per_mm)
    assert height <= math.ceil(235 * pixels_per_mm)


def test_the_stored_figures_take_less_than_10_mb():
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 10_000_000
