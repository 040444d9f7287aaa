"""Draw the tutorials' pictures into docs/pictures/, by running the tutorials' own commands."""

import runpy
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.docs.examples import commands, examples, save
from tests.helpers import ROOT, process

TUTORIALS = [ROOT / "docs/tutorial.md", ROOT / "docs/own-rule.md"]
FOLDER = ROOT / "docs/pictures"

if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        for _, text in (example for page in TUTORIALS for example in examples(page)):
            save(text)
            for arguments, _ in commands(text):
                if arguments[0] == "sweep":
                    process(*arguments).check_returncode()
        for picture in Path("results").glob("*.png"):
            shutil.copy(picture, FOLDER)
    sys.argv[1:] = [FOLDER]
    runpy.run_module("tests.shrink_pictures")
