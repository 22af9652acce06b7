"""Where an index beats plain search: query 8 under each plan, as nights grow longer."""

from harness import Bench
from page import paragraphs, table

PLANS = {
    "search": "`search`",
    "fcfc": "`fcfc`",
    "2dfc": "`2dfc`",
    "auto": "`auto`",
    "formula": "`auto`, CA as a formula",
}


def run(bench: Bench) -> str:
    results = bench.native("plans", seconds=0.05)
    stretches = sorted({int(name.split("/")[1]) for name in results})
    seeks = bench.native("seeks")
    scanners = table(
        ["Scanner", "`search`", "`fcfc`", "`2dfc`"],
        [
            [title, *(seeks[f"seeks/{query}/{plan}"].ms for plan in ("search", "fcfc", "2dfc"))]
            for query, title in (
                ("2", f"Query 2, scale {bench.scales[-1]}"),
                ("4", f"Query 4, scale {bench.scales[-1]}"),
                ("wildcard", "`eventually (CA and *)`, scale 100"),
            )
        ],
    )
    extraction = table(
        ["Nights in a recording", *PLANS.values()],
        [[n, *(results[f"plans/{n}/{plan}"].ms for plan in PLANS)] for n in stretches],
    )
    return paragraphs(extraction, scanners)
