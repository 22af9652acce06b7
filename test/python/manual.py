"""The manual's page on Python, whose examples the tests run."""

import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "python.md"
# The last three need a cluster or a server, so the tests that have those run them.
LOCAL, CLUSTERS, SLURM, MONGODB = re.split(r"\n#+ (?:Clusters|Slurm|MongoDB)\n", PAGE.read_text())
EXAMPLE = re.compile(r"```python\n(.*?)```", re.DOTALL)


def run_examples(text, stand_ins=()):
    """Gives the names that they define. Each stand-in is a text of theirs, and its replacement."""
    code = "".join(EXAMPLE.findall(text))
    for shown, actual in stand_ins:
        assert shown in code
        code = code.replace(shown, actual)
    names = {}
    exec(code, names)
    return names
