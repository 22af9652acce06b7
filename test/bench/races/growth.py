"""How the time to import a cohort, and to build its indexes, grows with its size."""

import tempfile
from pathlib import Path

from harness import Bench, check_equal, execute, time_process
from page import paragraphs, table, target, targets

# The plain table of scale 1000 would take over 12 GB and several minutes.
LARGEST_IMPORT = 100


def time_import(bench: Bench, scale: int) -> float:
    with tempfile.TemporaryDirectory(dir=bench.data) as scratch:
        events, copy = Path(scratch) / "events.csv", Path(scratch) / "copy.qeldb"
        with events.open("w") as file:
            execute([bench.qel, "export", bench.cohort(scale)], file.fileno())
        ms = time_process([bench.qel, "import", events, "-o", copy], runs=3, seconds=5)
        counts = (
            execute([bench.qel, "extract", database, "--covering", "CA", "--count"])
            for database in (bench.cohort(scale), copy)
        )
        check_equal(f"import/{scale}", *counts)
        return ms


def scan_growth(bench: Bench) -> float:
    """The worst cost of the last tenfold step, with the data in memory at both scales."""
    smaller, larger = bench.scales[-2:]
    scans = bench.native(
        f"queries/[1-9]/({smaller}|{larger})/qel", repetitions=11, flags=["--evict"]
    )
    return max(
        scans[f"queries/{q}/{larger}/qel"].ms / scans[f"queries/{q}/{smaller}/qel"].ms
        for q in "123456789"
    )


def run(bench: Bench) -> str:
    results = bench.native("index-build", repetitions=1, seconds=1)
    builds = [results[f"index-build/{scale}/qel"] for scale in bench.scales]
    imports = [time_import(bench, scale) for scale in bench.scales if scale <= LARGEST_IMPORT]
    return paragraphs(
        targets(
            target("Import, cost of the last tenfold step", imports[-1] / imports[-2], most=12),
            target("Index build, the same", builds[-1].ms / builds[-2].ms, most=12),
            target("Scans 1-9 from emptied caches, the same, worst", scan_growth(bench), most=12),
        ),
        table(
            ["ms", *(f"x{scale}" for scale in bench.scales)],
            [
                ["`qel import`, all cores", *imports, *[None] * (len(builds) - len(imports))],
                ["Index build, one thread", *(build.ms for build in builds)],
            ],
        ),
    )
