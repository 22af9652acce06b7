"""Query 7 as CSV: qel's whole command, beside DuckDB writing the same rows from memory."""

import csv
import os
import tempfile
from pathlib import Path
from typing import Any

import duck
from harness import Bench, Command, check_equal, execute, in_turns, time_process, timed
from limits import limit_ms
from page import paragraphs, table, target, targets

COLUMNS = {
    **dict.fromkeys(("subject", "label"), "varchar"),
    **dict.fromkeys(("start", "end"), "decimal(9, 3)"),
    **dict.fromkeys(("closed", "baseline", "channel", "drop", "nadir"), "varchar"),
}
# Ways to write ticks as seconds. DuckDB is timed by the quicker.
SECONDS = ("{} / 1000", "{}::decimal(9, 0) * 0.001")


def extraction(bench: Bench, scale: int) -> Command:
    return [bench.qel, "extract", bench.cohort(scale), "--window", "03:00", "04:00"]


def rows_sql(bench: Bench, connection: Any, seconds: str) -> str:
    """It may give the rows in any order, where qel gives them by subject and time."""
    sample = csv.DictReader(execute(extraction(bench, 1)).splitlines())
    channels = {row["label"]: row["channel"] for row in sample}

    def rows_of(label: str) -> str:
        source, levels = (
            ("desaturations", duck.LEVELS) if label == "SPO2_DESAT" else (label, ("NULL",) * 3)
        )
        return f"""
            SELECT subject, '{label}' AS label, {seconds.format("s")} AS start,
                   {seconds.format("e")} AS "end", 'left' AS closed, {levels[0]} AS baseline,
                   nullif('{channels[label]}', '') AS channel, {levels[1]} AS drop,
                   {levels[2]} AS nadir
            FROM (FROM {source} JOIN nights USING (r) OFFSET 0)
            WHERE s < opens + 3600000 AND e > opens"""

    return " UNION ALL ".join(map(rows_of, duck.labels_of(connection)))


def digest(connection: Any, file: Path) -> Any:
    rows = f"read_csv('{file}', header = true, auto_detect = false, columns = {COLUMNS})"
    found = connection.execute(f"SELECT count(*), sum(hash(*COLUMNS(*))) FROM {rows}").fetchone()
    file.unlink()
    return found


def run(bench: Bench) -> str:
    scale = bench.scales[-1]
    command = extraction(bench, scale)
    connection = duck.load(bench, scale)
    connection.execute(f"""
        SET threads = {os.cpu_count()}; SET preserve_insertion_order = false;
        CREATE TABLE nights AS SELECT r, printf('synthetic-%07d', r + 1) AS subject,
          (97200000 - s) % 86400000 AS opens FROM recordings""")

    def write(sql: str, file: Path | str = os.devnull) -> float:
        copy = f"COPY ({sql}) TO '{file}' (FORMAT csv, USE_TMP_FILE false)"
        return timed(lambda: connection.execute(copy), runs=1)[0]

    best = min((rows_sql(bench, connection, seconds) for seconds in SECONDS), key=write)
    with tempfile.TemporaryDirectory(dir=bench.data) as scratch:
        file = Path(scratch) / "rows.csv"
        with file.open("w") as output:
            execute(command, output.fileno())
        size = file.stat().st_size
        rows = digest(connection, file)
        write(best, file)
        check_equal("query 7's rows", rows, digest(connection, file))
    ours, theirs = in_turns(3, lambda: time_process(command, 1), lambda: write(best))
    return paragraphs(
        targets(target("Query 7's command, speed over DuckDB's", theirs / ours, least=3)),
        table(
            ["Scale", "Rows", "MB", "qel, ms", "DuckDB, ms", "Limit, ms"],
            [[scale, rows[0], size / 1e6, ours, theirs, limit_ms(bench, size)]],
        ),
    )
