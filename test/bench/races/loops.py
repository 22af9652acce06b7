"""Measures over events, against the same tables from DuckDB, and on nights ten times as long."""

import math
import os
from functools import partial
from pathlib import Path
from typing import Any

import duck
from harness import (
    Bench,
    Command,
    DisagreementError,
    execute,
    in_turns,
    phases_of,
    time_process,
    timed,
)
from limits import bytes_of, limit_ms
from page import paragraphs, table, target, targets
from study_sql import BREATHING, STAGES

SCALE = 100
RESP = "events(OA, CA, MA, HYPOP)"
MEAN_DURATION = f"mean(e.length for e in {RESP} starting sleep)"
WORST_HOUR = f"max(count({RESP} starting span(e.start, e.start + 1h)) for e in {RESP})"

TABLES = """
    WITH resp AS (FROM OA UNION ALL FROM CA UNION ALL FROM MA UNION ALL FROM HYPOP),
    sleep AS (FROM N1 UNION ALL FROM N2 UNION ALL FROM N3 UNION ALL FROM REM),
    stages AS (SELECT *, unnest(generate_series(s >> 19, (e - 1) >> 19))::int AS b FROM sleep),
    found AS ({})
    SELECT value FROM recordings LEFT JOIN found USING (r) ORDER BY r"""

# DuckDB is timed by the quickest of each measure's plans.
PLANS = {
    MEAN_DURATION: [
        """SELECT x.r, avg(x.e - x.s) / 1000 AS value FROM resp x JOIN stages z
           ON x.r * 1024 + (x.s >> 19) = z.r * 1024 + z.b AND z.s <= x.s AND x.s < z.e
           GROUP BY x.r""",
        """SELECT x.r, avg(x.e - x.s) / 1000 AS value FROM resp x
           SEMI JOIN sleep z ON x.r = z.r AND z.s <= x.s AND x.s < z.e GROUP BY x.r""",
        """SELECT x.r, avg(x.e - x.s) / 1000 AS value FROM resp x
           ASOF JOIN sleep z ON x.r = z.r AND x.s >= z.s WHERE x.s < z.e GROUP BY x.r""",
    ],
    WORST_HOUR: [
        """SELECT r, max(n) AS value FROM (SELECT r, count(*) OVER (PARTITION BY r ORDER BY s
           RANGE BETWEEN CURRENT ROW AND 3599999 FOLLOWING) AS n FROM resp) GROUP BY r""",
        """SELECT r, max(n) AS value FROM (SELECT r, sum(step) OVER (PARTITION BY r
           ORDER BY t, step ROWS UNBOUNDED PRECEDING) AS n FROM (SELECT r, s AS t, 1 AS step
           FROM resp UNION ALL SELECT r, s + 3600000, -1 FROM resp)) GROUP BY r""",
        """SELECT r, max(n) AS value FROM (SELECT a.r, count(*) AS n
           FROM (SELECT DISTINCT r, s FROM resp) a JOIN resp b
           ON a.r = b.r AND a.s <= b.s AND b.s < a.s + 3600000 GROUP BY a.r, a.s) GROUP BY r""",
    ],
}


def table_of(bench: Bench, database: Path, measure: str) -> Command:
    return [bench.qel, "table", database, f"{measure} as value", "--format", "csv"]


def race(bench: Bench, connection: Any, measure: str) -> list[float]:
    """Milliseconds of qel's whole command, and of DuckDB's warm query."""

    def ask(plan: str) -> Any:
        return connection.execute(TABLES.format(plan)).fetchnumpy()["value"]

    command = table_of(bench, bench.cohort(SCALE), measure)
    ours = [row.split(",")[1] for row in execute(command).splitlines()[1:]]
    best = min(PLANS[measure], key=lambda plan: timed(partial(ask, plan), runs=1)[0])
    for own, theirs in zip(ours, ask(best).tolist(), strict=True):
        if (own == "") != (theirs is None) or (own and not math.isclose(float(own), theirs)):
            raise DisagreementError(f"{measure}: {own!r} differs from {theirs}")
    return in_turns(
        9, partial(time_process, command, 3), lambda: timed(partial(ask, best), runs=1)[0]
    )


def repeated_nights(bench: Bench, connection: Any, times: int) -> Path:
    """The breathing events of the first nights, each played `times` times over."""
    path = bench.data / f"nights-x{times}.qeldb"
    if not path.exists():
        labelled = " UNION ALL ".join(
            f"SELECT *, '{label}' AS label FROM {label}" for label in ("OA", "CA", "MA", "HYPOP")
        )
        rows = path.with_suffix(".csv")
        connection.sql(
            f"""SELECT r AS subject, label, (s + night) / 1000 AS start, (e + night) / 1000 AS "end"
            FROM ({labelled}), (SELECT range * 43200000 AS night FROM range({times}))
            WHERE r < 8192 ORDER BY subject, start"""
        ).write_csv(str(rows))
        execute([bench.qel, "import", rows, "-o", path])
        rows.unlink()
    return path


def scan_time(command: Command) -> float:
    return phases_of(command)["scan"]


def run(bench: Bench) -> str:
    connection = duck.load(bench, SCALE)
    connection.execute(f"SET threads = {os.cpu_count()}")
    names = {"Mean event duration": MEAN_DURATION, "The worst hour": WORST_HOUR}
    times = {name: race(bench, connection, measure) for name, measure in names.items()}
    breathing = bytes_of(bench, SCALE, BREATHING)
    read = dict(zip(names, (breathing + bytes_of(bench, SCALE, STAGES), breathing), strict=True))
    commands = [table_of(bench, repeated_nights(bench, connection, n), WORST_HOUR) for n in (1, 10)]
    short, long = in_turns(5, *(partial(scan_time, command) for command in commands))
    speeds = (
        target(f"{name}, the whole command's speed over DuckDB's", peer / own, least=8)
        for name, (own, peer) in times.items()
    )
    growth = target("The worst hour's scan, on nights ten times as long", long / short, most=12)
    return paragraphs(
        targets(*speeds, growth),
        table(
            [f"Scale {SCALE}", "Whole process, ms", "DuckDB's warm query, ms", "Limit, ms"],
            [[name, *pair, limit_ms(bench, read[name])] for name, pair in times.items()],
        ),
    )
