"""Threads, witnesses, the length of a window, and the time to compile."""

from pathlib import Path

from harness import MIXED, Bench, Command, time_process
from page import paragraphs, table, target, targets


def witness_process_cost(bench: Bench) -> float:
    formula = Path(__file__).parent.parent / "queries" / "4.qel"
    bare: Command = [bench.qel, "query", bench.cohort(bench.scales[-1]), "-f", formula]
    return time_process([*bare, "--witness", "one"], 9) / time_process(bare, 9)


def run(bench: Bench) -> str:
    heats: dict[str, dict[str, float]] = {}
    for name, result in bench.native("scanner", repetitions=15, flags=MIXED).items():
        _, kind, *rest = name.split("/")
        heats.setdefault(kind, {})["/".join(rest).removesuffix("/qel")] = result.ms
    threads, windows, compiles = heats["threads"], heats["window"], heats["compile"]
    speedups = {q: threads[f"{q}/1"] / threads[f"{q}/2"] for q in ("4", "dense-1")}
    witness = heats["witness"]
    windows = dict(sorted(windows.items(), key=lambda entry: int(entry[0])))
    compiles = dict(sorted(compiles.items()))
    shortest, *longer = windows.values()
    return paragraphs(
        targets(
            *(
                target(f"Query {q}, two threads over one", x, least=1.7)
                for q, x in speedups.items()
            ),
            target(
                "Query 4's command with `--witness one`, cost", witness_process_cost(bench), most=5
            ),
            target(
                "Its scan alone, over that of `--count`", witness["one"] / witness["none"], most=5
            ),
            target("Scan time of a longer window, worst", max(longer) / shortest, most=1.1),
            target("Compiling a query, worst", max(compiles.values()), None, 25, " ms"),
        ),
        table(["Query 4's window, s", *windows], [["Scan, ms", *windows.values()]]),
        table(["Query", *compiles], [["Compile, ms", *compiles.values()]]),
    )
