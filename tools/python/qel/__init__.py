"""Finds cohorts in scored sleep studies, with formulas of QEL compiled to native code.

>>> study = qel.open("study.qeldb")
>>> study.query("eventually (CA and N3)")
"""

import typing as _typing

from qel import _native
from qel._database import Database
from qel._errors import Error, FormulaError, Note, Warning
from qel._opening import open

__all__ = ["Database", "Error", "FormulaError", "Note", "Warning", "open"]

__version__: str

# Asked for lazily, so that importing the package does not load the library.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> str:
        if name != "__version__":
            raise AttributeError(f"module 'qel' has no attribute {name!r}")
        return _native.call("version", {}).texts("version")[0]
