"""The examples on a page of the manual. They run in order, in one folder.

A yaml, csv or python block whose first line is `# NAME` is saved as that file. In a console block, each
`$ gossip` line is run, and the lines below it are what it prints, with `...` where lines are left out.
"""

import re
import shlex
from pathlib import Path


def examples(page):
    """The language and the text of each example."""
    return re.findall(r"^```(yaml|csv|console|python)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def save(text):
    """Write a block that names its file, and return that name. Return None for any other block."""
    named = re.match(r"# (\w+\.(?:yaml|csv|py))\n", text)
    if named:
        Path(named[1]).write_text(text, "utf-8")
    return named and named[1]


def commands(text):
    """The arguments of each command in a console block, with the lines that are shown below it."""
    for command, *shown in map(str.splitlines, re.split(r"^\$ gossip ", text, flags=re.M)[1:]):
        yield shlex.split(command), shown
