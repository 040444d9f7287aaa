"""Equations as MathML, which browsers render without a script or a network."""

import re

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.util import logging

TAG = re.compile(r"\\tag\{(\w+)\}")


def mathml(latex, node, as_block):
    try:
        return tex2mathml(" ".join(latex.split()), as_block=as_block)
    except MathError as error:
        logging.getLogger(__name__).warning("cannot render %s: %s", latex, error, location=node)
        return ""


def inline(writer, node):
    markup = mathml(node.astext(), node, as_block=False)
    writer.body.append(re.sub(r">\s+<", "><", markup))
    raise nodes.SkipNode


def block(writer, node):
    """A numbered equation can be linked to: Eq. D1 is at #eq-d1."""
    tag = TAG.search(node.astext())
    markup = mathml(TAG.sub("", node.astext()), node, as_block=True)
    anchor = f' id="eq-{tag[1].lower()}"' if tag else ""
    number = f"<span>({tag[1]})</span>" if tag else ""
    writer.body.append(f'<div class="equation"{anchor}><div>{markup}</div>{number}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (inline, None), (block, None))
