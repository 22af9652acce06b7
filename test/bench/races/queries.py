"""The paper's Table 3: scans and whole processes, against hand-written loops and DuckDB."""

import os
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

import duck
from harness import MIXED, Bench, Command, check_equal, execute, time_process
from limits import bytes_of_query, limit_ms
from page import Panel, paragraphs, plot, table, target, targets
from sql import QUERIES

EXTRACTIONS = {
    "7": ["--window", "03:00", "04:00"],
    "8": ["--overlapping", "CA"],
    "9": ["--covering", "CA"],
}


@dataclass(frozen=True)
class Times:
    """Milliseconds. The last two are on all cores, and the others on one thread."""

    scan: float
    module: float | None
    loop: float
    indexed_loop: float
    limit: float
    duckdb: float
    process: float
    duckdb_all: float


def command_of(bench: Bench, query: str, scale: int) -> Command:
    if query in EXTRACTIONS:
        return [bench.qel, "extract", bench.cohort(scale), *EXTRACTIONS[query]]
    formula = Path(__file__).parent.parent / "queries" / f"{query}.qel"
    output = "--intervals" if query.startswith("dense") else "--count"
    return [bench.qel, "query", bench.cohort(scale), "-f", formula, output]


def count_of(command: Command) -> int:
    if "--count" in command:
        return int(execute(command))
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        lines = subprocess.check_output(["wc", "-l"], stdin=process.stdout)
    return int(lines) - 1


def measure(bench: Bench, scale: int) -> dict[str, Times]:
    native = bench.native(f"queries/[^/]*/{scale}", repetitions=7, flags=MIXED)
    connection = duck.load(bench, scale)
    times = {}
    for query, sql in QUERIES.items():
        heat = f"queries/{query}/{scale}"
        scan = native[f"{heat}/qel"]
        one, every = (duck.ask(connection, sql, threads) for threads in (1, os.cpu_count() or 1))
        check_equal(f"{heat}/duckdb", scan.answer, one.answer)
        check_equal(f"{heat}/duckdb on all cores", scan.answer, every.answer)
        command = command_of(bench, query, scale)
        check_equal(f"{heat}/process", scan.answer[0], count_of(command))
        loop = min(native[f"{heat}/loop-{seek}"].ms for seek in ("walk", "bisect"))
        module = native.get(f"{heat}/module")
        times[query] = Times(
            scan=scan.ms,
            module=module.ms if module else None,
            loop=loop,
            indexed_loop=native[f"{heat}/loop-indexed"].ms,
            limit=limit_ms(bench, bytes_of_query(bench, scale, query, scan.answer[0]), False),
            duckdb=one.ms,
            process=time_process(command, 15),
            duckdb_all=every.ms,
        )
    connection.close()
    return times


def judge(large: dict[str, Times], smaller: dict[str, Times]) -> str:
    def over_duckdb(queries: str) -> list[float]:
        return [large[q].duckdb / large[q].scan for q in queries]

    def over_loop(*queries: str) -> float:
        return min(large[q].loop / large[q].scan for q in queries)

    process = statistics.geometric_mean(large[q].duckdb_all / large[q].process for q in "23456")
    module = max(times.module / times.scan for times in large.values() if times.module)
    growth = max(large[q].scan / smaller[q].scan for q in "123456789")
    mean = statistics.geometric_mean(over_duckdb("123456"))
    return targets(
        target("Scans 1-6, speed over DuckDB's, geometric mean", mean, least=20),
        target("Scans 1-9, speed over DuckDB's, worst", min(over_duckdb("123456789")), least=8),
        target("Scans 1-6, time over the loop's, worst", 1 / over_loop(*"123456"), most=1.5),
        target("Scans 2-6, speed over the loop's, worst", over_loop(*"23456"), least=2),
        target("Dense scans, speed over the loop's, worst", over_loop("dense-1", "dense-2"), 2),
        target("The washout's scan, speed over the loop's", over_loop("washout"), least=1.5),
        target("Commands 2-6, speed over DuckDB's warm query, geometric mean", process, least=15),
        target("A `--cpu native` module's scan, over the JIT's time, worst", module, most=1.2),
        target("Scans 1-9, cost of ten times the data, worst", growth, most=12),
    )


def run(bench: Bench) -> str:
    times = {scale: measure(bench, scale) for scale in bench.scales}
    *small, top = bench.scales
    scans: list[list[str | float]] = [
        [q, *(times[scale][q].scan for scale in small)] for q in times[top]
    ]
    peers: list[list[str | float | None]] = [
        [q, t.scan, t.module, t.loop, t.indexed_loop, t.duckdb, t.limit]
        for q, t in times[top].items()
    ]
    processes: list[list[str | float]] = [
        [q, *(times[scale][q].process for scale in small), t.process, t.duckdb_all]
        for q, t in times[top].items()
    ]
    scales = [f"x{scale}" for scale in bench.scales]
    lines: dict[str, list[tuple[float | str, float]]] = {
        title: [(q, getattr(t, field)) for q, t in times[top].items()]
        for title, field in (("qel", "scan"), ("C++ loop", "loop"), ("DuckDB", "duckdb"))
    }
    panel = Panel(f"query, at scale {top}", "ms on one thread", lines)
    return paragraphs(
        f"At scale {top}:",
        judge(times[top], times[small[-1]]),
        plot(bench, "queries", "Scan time of each query", [panel]),
        f"The scan alone at scale {top}, on one thread, in ms:",
        table(["Query", "qel", "Module", "Plain loop", "Indexed loop", "DuckDB", "Limit"], peers),
        "The same at smaller scales:",
        table(["Query", *scales[:-1]], scans),
        "The whole command, on all cores, in ms:",
        table(["Query", *scales, f"DuckDB's warm query, x{top}"], processes),
    )
