"""The database: its size, the cost of an append, and queries after a thousand small appends."""

import csv
import io
import itertools
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from harness import Bench, Command, check_equal, execute, peak_megabytes, timed
from page import paragraphs, table, target, targets

APPENDS = 1000
QUERIES = {"2": "--count", "4": "--count", "washout": "--count", "dense-1": "--intervals"}


@dataclass(frozen=True)
class Growth:
    """A generated cohort: what it took to write, and to add a recording."""

    events: int
    seconds: float
    peak_mb: float
    bytes_an_event: float
    append_ms: float


@dataclass(frozen=True)
class QueryTimes:
    scan: float
    process: float


def split_nights(bench: Bench, folder: Path) -> list[Path]:
    """A table for each of the first generated recordings, under a name that no cohort has."""
    header, *rows = execute([bench.qel, "export", bench.cohort(10)]).splitlines(keepends=True)
    nights = itertools.groupby(rows, key=lambda row: row.partition(",")[0])
    files = []
    for subject, own_rows in itertools.islice(nights, APPENDS):
        files.append(folder / f"{subject}.csv")
        files[-1].write_text(header + "".join(f"added-{row}" for row in own_rows))
    return files


def append(bench: Bench, night: Path, database: Path) -> None:
    execute([bench.qel, "import", night, "-o", database, "--append"])


def count_events(bench: Bench, database: Path) -> int:
    rows = csv.DictReader(io.StringIO(execute([bench.qel, "info", database])))
    return int(next(rows)["events"])


def grow(bench: Bench, scale: int, nights: list[Path], *flags: str) -> Growth:
    database = nights[0].parent / "grown.qeldb"
    start = time.perf_counter()
    peak = peak_megabytes([bench.qel, "generate", "-o", database, "--scale", str(scale), *flags])
    seconds = time.perf_counter() - start
    events = count_events(bench, database)
    size = sum(file.stat().st_size for file in database.iterdir())
    unused = iter(nights)
    append_ms, _ = timed(lambda: append(bench, next(unused), database), runs=21)
    shutil.rmtree(database)
    return Growth(events, seconds, peak, size / events, append_ms)


def ask(bench: Bench, query: str, databases: list[Path]) -> list[QueryTimes]:
    """Takes the databases in turn, so that a busy moment slows both."""
    formula = Path(__file__).parent.parent / "queries" / f"{query}.qel"
    scans: list[list[float]] = [[] for _ in databases]
    processes: list[list[float]] = [[] for _ in databases]
    for _ in range(21):
        answers = []
        for i, database in enumerate(databases):
            command: Command = [bench.qel, "query", database, "-f", formula, QUERIES[query]]
            start = time.perf_counter()
            done = subprocess.run([*command, "--timing"], capture_output=True, check=True)
            processes[i].append(1000 * (time.perf_counter() - start))
            scans[i].append(float(re.findall(rb"scan: ([0-9.]+) ms", done.stderr)[0]))
            answers.append(done.stdout)
        check_equal(f"storage/{query}", *answers)
    return [
        QueryTimes(statistics.median(scan), statistics.median(process))
        for scan, process in zip(scans, processes, strict=True)
    ]


def race_appends(bench: Bench, nights: list[Path]) -> dict[str, list[QueryTimes]]:
    imported, appended = (nights[0].parent / name for name in ("imported.qeldb", "appended.qeldb"))
    execute([bench.qel, "import", *nights, "-o", imported])
    for night in nights:
        append(bench, night, appended)
    return {query: ask(bench, query, [imported, appended]) for query in QUERIES}


def run(bench: Bench) -> str:
    with tempfile.TemporaryDirectory(dir=bench.data) as folder:
        nights = split_nights(bench, Path(folder))
        growth = {scale: grow(bench, scale, nights) for scale in bench.scales}
        bare = grow(bench, 10, nights, "--no-index")
        times = race_appends(bench, nights)
    slowdown = max(
        max(many.scan / one.scan, many.process / one.process) for one, many in times.values()
    )
    return paragraphs(
        table(
            ["Scale", "Events", "Generate, s", "Peak MB", "Bytes an event", "Append a night, ms"],
            [
                [scale, g.events, g.seconds, g.peak_mb, g.bytes_an_event, g.append_ms]
                for scale, g in growth.items()
            ],
        ),
        f"Milliseconds on {APPENDS:,} nights, imported at once or appended one by one:",
        table(
            ["Query", "Scan, at once", "Scan, appended", "Process, at once", "Process, appended"],
            [
                [q, one.scan, many.scan, one.process, many.process]
                for q, (one, many) in times.items()
            ],
        ),
        targets(
            target("Slowest query after the appends, against one import", slowdown, most=2),
            target("Bytes an event without indexes", bare.bytes_an_event, most=16, unit=""),
            target("Bytes an event with them", growth[10].bytes_an_event, most=24, unit=""),
            target(
                "Peak memory of qel generate",
                max(g.peak_mb for g in growth.values()),
                most=2000,
                unit=" MB",
            ),
        ),
    )
