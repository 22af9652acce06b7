"""A fresh process beside a repeated scan: what it costs to open, compile, warn and verify."""

from harness import MIXED, ROOT, Bench, Command, phases_of
from page import paragraphs, table, target, targets

PHASES = ("open", "compile", "check", "scan")
FORMULA = ROOT / "test" / "bench" / "queries" / "4.qel"


def run(bench: Bench) -> str:
    command: Command = [
        bench.qel,
        "query",
        bench.cohort(bench.scales[-1]),
        "-f",
        FORMULA,
        "--count",
    ]
    repeated = bench.native("scanner/threads/4", repetitions=15, flags=MIXED)
    rows: list[list[str | float]] = []
    goals = []
    for threads, title in (("1", "one thread"), ("2", "two threads")):
        fresh = phases_of([*command, "--threads", threads], runs=15)
        again = repeated[f"scanner/threads/4/{threads}"].ms
        rows.append([title.capitalize(), *(fresh[phase] for phase in PHASES), again])
        claim = f"A fresh process's scan over the repeated scan's time, {title}"
        goals.append(target(claim, fresh["scan"] / again, most=2))
    goals.append(target("Checking names and findings", fresh["check"], most=2, unit=" ms"))
    headings = [f"Query 4 at scale {bench.scales[-1]}, ms", *map(str.capitalize, PHASES)]
    return paragraphs(targets(*goals), table([*headings, "Repeated scan"], rows))
