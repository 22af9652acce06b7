"""A question from Python, up to its DataFrame, beside the command that prints the same rows."""

import sys
from collections.abc import Callable

import pandas
from harness import ROOT, Bench, check_equal, execute, time_process, timed
from page import paragraphs, table, target, targets

QUERIES = ROOT / "test" / "bench" / "queries"
ROUNDS = 7


def race(bench: Bench, scale: int, name: str, method: str) -> list[float]:
    import qel

    database, file = bench.cohort(scale), QUERIES / f"{name}.qel"
    flags = ["--intervals"] if method == "intervals" else []
    command = [str(bench.qel), "query", str(database), "-f", str(file), *flags]

    def ask() -> pandas.DataFrame:
        question: Callable[..., pandas.DataFrame] = getattr(qel.open(database), method)
        return question(file)

    subjects = [line.partition(",")[0] for line in execute(command).splitlines()[1:]]
    check_equal(f"python/{name}", hash(tuple(ask()["subject"])), hash(tuple(subjects)))
    rows = len(subjects)
    del subjects
    # They take turns, so that a change in the machine's load falls on both.
    rounds = [(timed(ask, runs=1)[0], time_process(command, runs=1)) for _ in range(ROUNDS)]
    ours, theirs = (sorted(times)[ROUNDS // 2] for times in zip(*rounds, strict=True))
    return [rows, ours, theirs, ours / theirs]


def run(bench: Bench) -> str:
    sys.path.insert(0, str(bench.build / "python"))
    # As pandas 3 does by default. The benchmarks have pandas 2, for Luna's sake.
    pandas.set_option("future.infer_string", True)
    largest = bench.scales[-1]
    heats = [(scale, name, "query") for scale in (1, largest) for name in ("1", "4")]
    heats += [(100, "dense-1", "intervals")]
    results = {f"{heat[1]}, x{heat[0]}": race(bench, *heat) for heat in heats}
    worst = max(result[-1] for result in results.values())
    return paragraphs(
        table(
            ["Query", "Rows", "Python (ms)", "Command (ms)", "Ratio"],
            [[name, *result] for name, result in results.items()],
        ),
        targets(target("Python beside the command, at worst", worst, most=1.2)),
    )
