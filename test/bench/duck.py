"""A generated cohort in DuckDB.

Each label is a table (r, s, e) of 32-bit integers, sorted: the recording's number, and an event's
start and end in milliseconds. `events` is all of them. In `recordings`, s is the time of day at
which the recording starts. `desaturations` is SPO2_DESAT with its attributes.
"""

import tempfile
from pathlib import Path
from typing import Any

import duckdb
import numpy
from harness import Bench, Result, execute, timed

LEVELS = ("baseline", "drop", "nadir")


def save(bench: Bench, scale: int, path: Path) -> None:
    with tempfile.TemporaryDirectory(dir=bench.data) as scratch:
        execute([bench.program, "dump", bench.cohort(scale), scratch])
        unfinished = Path(scratch) / path.name
        with duckdb.connect(unfinished) as connection:
            connection.execute("SET enable_progress_bar = false")
            for file in Path(scratch).glob("*.bin"):
                names = ["r", "s", "e", *(LEVELS if file.stem == "desaturations" else ())]
                columns = numpy.fromfile(file, dtype=numpy.int32).reshape(-1, len(names)).T.copy()
                connection.register("dumped", dict(zip(names, columns, strict=True)))
                connection.execute(f'CREATE TABLE "{file.stem}" AS FROM dumped')
                file.unlink()
        unfinished.rename(path)


def labels_of(connection: Any) -> list[str]:
    return [name for (name,) in connection.execute("SHOW TABLES").fetchall() if name.isupper()]


def load(bench: Bench, scale: int) -> Any:
    """A connection with every table in memory. A copy on disk saves making them again."""
    path = bench.data / f"x{scale}.duckdb"
    if not path.exists():
        save(bench, scale, path)
    connection = duckdb.connect()
    connection.execute("SET enable_progress_bar = false")
    quoted = str(path).replace("'", "''")
    connection.execute(f"ATTACH '{quoted}' AS saved (READ_ONLY)")
    connection.execute("COPY FROM DATABASE saved TO memory; DETACH saved")
    union = " UNION ALL ".join(f'FROM "{label}"' for label in labels_of(connection))
    connection.execute(f"CREATE VIEW events AS {union}")
    return connection


def ask(connection: Any, sql: str, threads: int) -> Result:
    """Times a query that gives one row of integers."""
    connection.execute(f"SET threads = {threads}")
    ms, row = timed(lambda: connection.execute(sql).fetchone())
    return Result(ms, tuple(int(value or 0) for value in row))
