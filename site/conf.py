"""Sphinx's settings for `make site`, which builds the README and docs/ as they are."""

import sys
from pathlib import Path

from pygments.lexers import TextLexer

from gossipcli.identity import VERSION

sys.path.insert(0, str(Path(__file__).parent))

project = "gossip"
release = VERSION
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "equations", "navigation"]

root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "site/*.rst"]
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
smartquotes = False  # it would turn the two hyphens of a flag into a dash

default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_theme = "furo"
html_title = f"gossip {VERSION}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = False


def setup(app):
    app.add_lexer("csv", TextLexer)  # Pygments has none
