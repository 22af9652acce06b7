"""Tables that only Python reads: DataFrames, and Parquet files."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qel._arguments import path
from qel._errors import Error

if TYPE_CHECKING:
    import pandas as pd


def is_parquet(given: object) -> bool:
    return isinstance(given, str | os.PathLike) and Path(given).suffix.lower() == ".parquet"


def read_parquet(files: list[Path]) -> "pd.DataFrame":
    """The rows of all, in order. A folder is read as one partitioned table."""
    import pandas as pd

    frames = []
    for file in files:
        try:
            frames.append(pd.read_parquet(file))
        except (OSError, ValueError) as error:
            raise Error(f"{file}: it cannot be read as Parquet: {error}") from None
    return frames[0] if len(frames) == 1 else pd.concat(frames)


def _is_frame(given: object) -> bool:
    return not isinstance(given, str | os.PathLike) and hasattr(given, "to_csv")


def _item(value: object) -> object:
    """A column of whole numbers becomes one of floats when it has a gap."""
    if isinstance(value, bool):
        return int(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _write(table: Any, file: Path) -> None:
    import pandas as pd

    frame = pd.DataFrame(table)
    # An index with a name, or of texts, is the key. Any other only numbers the rows.
    if any(frame.index.names) or not pd.api.types.is_numeric_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for _, given in frame.items():
        items = given.dt.total_seconds() if given.dtype.kind == "m" else given
        # A float32 prints as it was typed; Python's float of it would not.
        values = items.to_numpy() if items.dtype == "float32" else items.tolist()
        columns.append(pd.Series([_item(value) for value in values], dtype=object))
    pd.concat(columns, axis=1).to_csv(file, index=False, header=[*map(str, frame.columns)])


@contextmanager
def covariates_as_files(
    options: Mapping[str, Any], shared: Path | None = None
) -> Iterator[tuple[dict[str, Any], bool]]:
    """The options, with a CSV file for each such table of covariates, and whether none was needed.

    The files go in the folder `shared`, if others must read them, and else in a temporary one.
    """
    given = options.get("covariates")
    tables: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    places = [place for place, table in enumerate(tables) if is_parquet(table) or _is_frame(table)]
    if not places:
        yield dict(options), True
        return
    with tempfile.TemporaryDirectory() as own:
        for place in places:
            table = tables[place]
            stem = Path(table).stem if is_parquet(table) else "DataFrame"
            tables[place] = (shared or Path(own)) / f"{stem}-{place + 1}.csv"
            _write(read_parquet([path(table)]) if is_parquet(table) else table, tables[place])
        yield {**options, "covariates": tables}, False
