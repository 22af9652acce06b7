"""Checks that each relative link of Markdown pages leads to a file, and its anchor to a heading.

usage: links.py PAGE...
"""

import re
import sys
from collections import Counter
from pathlib import Path

BLOCK = re.compile(r"^ *```.*?^ *```$", re.MULTILINE | re.DOTALL)
# Code is matched too, so that what looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(r"`[^`]*`|\]\((?P<target>[^)\s]+)\)")
HEADING = re.compile(r"^#+ (.*)", re.MULTILINE)


def prose(page):
    """The page without its blocks of code, but with the same line numbers."""
    return BLOCK.sub(lambda block: "\n" * block[0].count("\n"), page.read_text())


def anchors(page):
    """As GitHub makes them: a repeated heading gets -1, -2 and so on."""
    seen = Counter()
    for heading in HEADING.findall(prose(page)):
        anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def faults(page):
    text = prose(page)
    for link in CODE_OR_LINK.finditer(text):
        target = link["target"]
        if not target or "://" in target:
            continue
        name, _, anchor = target.partition("#")
        file = page.parent / name if name else page
        line = text.count("\n", 0, link.start()) + 1
        if not file.exists():
            yield f"{page}:{line}: no such file: {target}"
        elif anchor and anchor not in anchors(file):
            yield f"{page}:{line}: no such heading: {target}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for page in sys.argv[1:] for fault in faults(Path(page))) or 0)
