"""Reduce the PNGs in a folder to 256 colours, so that the committed copies of the figures stay small."""

import sys
from pathlib import Path

from PIL import Image
from PIL.PngImagePlugin import PngInfo

# In 256 colours these figures would have banded colour scales or tinted shading, so they are only compressed.
FULL_COLOUR = {"costly_gossip", "fig2", "figS2", "figS4", "long_run", "norms", "phase"}

for path in Path(sys.argv[1]).glob("*.png"):
    with Image.open(path) as picture:
        if picture.mode == "P":
            continue
        notes = PngInfo()
        for key, text in picture.text.items():
            notes.add_text(key, text)
        smaller = picture.convert("RGB")
    if path.stem not in FULL_COLOUR:
        smaller = smaller.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    smaller.save(path, pnginfo=notes, dpi=picture.info["dpi"], optimize=True)
