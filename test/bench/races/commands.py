"""A researcher's questions as whole commands, compiling included."""

import tempfile
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import duck
import numpy
import study_sql
from harness import ROOT, Bench, Command, check_equal, execute, in_turns
from limits import bytes_of, limit_ms
from page import paragraphs, table, target, targets
from whole import ROUNDS, check_plan, once, race, read_table, table_command

LEAST_SPEED = {2: 1.2, 100: 8}  # over DuckDB's, by scale
COHORT = (
    "total_sleep_time >= 4h and duration(REM) >= 30min and 5 <= ahi < 60 "
    "and rem_ahi >= {} * nrem_ahi and central_apnea_index < 5"
)
EVENTS = ("OA", "CA", "HYPOP", "AROUSAL")
RATES = [f"per_hour({event}, {stage})" for event, stage in product(EVENTS, study_sql.STAGES)]
PROTOCOL = ROOT / "test" / "bench" / "queries" / "protocol.qel"
WIDTHS = (10, 25, 50, 75, 100, 250, 500)


def race_cohort(bench: Bench, scale: int, connection: Any) -> list[float]:
    def command(ratio: float) -> Command:
        return [bench.qel, "query", bench.cohort(scale), COHORT.format(ratio), "--format", "csv"]

    def numbers(ratio: float) -> Any:
        subjects = execute(command(ratio)).split()[1:]
        return numpy.array([int(name.rpartition("-")[2]) - 1 for name in subjects]).reshape(-1, 1)

    # Few synthetic nights meet the criteria, so a laxer form shows that the two sides agree.
    check_plan(
        "the laxer cohort", numbers(0.5), connection, next(study_sql.rem_related_cohort(0.5))
    )
    return race("the cohort", command(2), numbers(2), connection, study_sql.rem_related_cohort(2))


def race_duckdb(bench: Bench) -> tuple[list[list[str]], str]:
    goals = []
    rows: list[list[str | float]] = []
    for scale, least in LEAST_SPEED.items():
        connection = duck.load(bench, scale)
        rates = table_command(bench, scale, RATES)
        times = {
            "Five criteria": race_cohort(bench, scale, connection),
            "16 rates": race(
                "the rates", rates, read_table(rates), connection, study_sql.rates(EVENTS)
            ),
        }
        for name, (ours, theirs) in times.items():
            goals.append(
                target(f"{name} at scale {scale}, speed over DuckDB's", theirs / ours, least)
            )
            labels = (*study_sql.STAGES, *(EVENTS if "rates" in name else study_sql.BREATHING))
            rows.append(
                [name, scale, ours, theirs, limit_ms(bench, bytes_of(bench, scale, labels))]
            )
    return goals, table(
        ["Question", "Scale", "qel's command, ms", "DuckDB's warm query, ms", "Limit, ms"], rows
    )


def race_protocol(bench: Bench, scratch: Path) -> tuple[list[list[str]], str]:
    database, module = bench.cohort(2), scratch / "protocol.so"
    commands: dict[str, Command] = {
        "`eventually (CA and N3)`": [
            bench.qel,
            "query",
            database,
            "eventually (CA and N3)",
            "--count",
        ],
        "Count": [bench.qel, "query", database, "-f", PROTOCOL, "--count"],
        "Attrition": [bench.qel, "query", database, "-f", PROTOCOL, "--attrition"],
        "Report": [bench.qel, "report", database, "-f", PROTOCOL, "-o", scratch / "report.html"],
        "`qelc`": [bench.qel.with_name("qelc"), PROTOCOL, "-o", module],
    }
    simple, count, attrition, report, qelc = times = in_turns(ROUNDS, *map(once, commands.values()))
    counted = execute(commands["Count"]).strip()
    check_equal("attrition", counted, execute(commands["Attrition"]).rsplit(",", 4)[1])
    check_equal(
        "module",
        counted,
        execute([bench.qel, "query", database, "--module", module, "--count"]).strip(),
    )
    goals = [
        target("Twelve criteria's count, over the simple query's time", count / simple, most=3),
        target("Their attrition, over their count", attrition / count, most=1.3),
        target("Their report, the same", report / count, most=4),
        target("Their module, the same", qelc / count, most=10),
    ]
    return goals, table(["At scale 2", *commands], [["ms", *times]])


def race_widths(bench: Bench) -> tuple[list[list[str]], str]:
    """No two columns are the same, so that sharing cannot flatter a wide table."""
    kinds = ("per_hour({} where length >= {}, {})", "duration({} and eventually[{}] {})")
    parts = product(range(1, 17), EVENTS, study_sql.STAGES, kinds)
    columns = [kind.format(event, seconds, stage) for seconds, event, stage, kind in parts]
    times = in_turns(ROUNDS, *(once(table_command(bench, 2, columns[:n])) for n in WIDTHS))
    steps = list(pairwise(zip(WIDTHS, times, strict=True)))
    growth = max(after / before * fewer / more for (fewer, before), (more, after) in steps)
    goal = target("A table's growth in time over that in columns, worst step", growth, most=1)
    return [goal], table(["Columns", *map(str, WIDTHS)], [["ms at scale 2", *times]])


def run(bench: Bench) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        parts = [race_duckdb(bench), race_protocol(bench, Path(scratch)), race_widths(bench)]
    goals = [goal for own, _ in parts for goal in own]
    return paragraphs(targets(*goals), *(figures for _, figures in parts))
