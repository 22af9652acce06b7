"""The limit of a race: the bytes that it must touch, over this machine's bandwidth."""

import csv
from collections.abc import Iterable
from functools import cache

from harness import Bench, execute

OFFSET_BYTES = 4  # for each label and recording
INTERVAL_BYTES = 8


@cache
def bytes_a_ms(bench: Bench, all_cores: bool) -> float:
    name = "bandwidth/read/" + ("all" if all_cores else "one")
    result = bench.native("bandwidth", seconds=0.2)[name]
    return result.answer[0] / result.ms


def limit_ms(bench: Bench, size: float, all_cores: bool = True) -> float:
    return size / bytes_a_ms(bench, all_cores)


@cache
def census(bench: Bench, scale: int) -> tuple[int, dict[str, int]]:
    """The number of recordings, and of each label's events."""
    whole, *rows = csv.DictReader(execute([bench.qel, "info", bench.cohort(scale)]).splitlines())
    labels = {row["name"]: int(row["events"]) for row in rows if row["kind"] == "label"}
    return int(whole["recordings"]), labels


def bytes_of(bench: Bench, scale: int, labels: Iterable[str], copies: int = 0) -> int:
    """Of the labels' whole columns, with that many of FCFC's copies for each of their events."""
    recordings, events = census(bench, scale)
    return sum(
        OFFSET_BYTES * recordings + INTERVAL_BYTES * (1 + copies) * events[label]
        for label in labels
    )


def bytes_of_query(bench: Bench, scale: int, query: str, found: int) -> int:
    """For one of sql.QUERIES, which has `found` results."""
    recordings, events = census(bench, scale)
    if query == "1":
        return OFFSET_BYTES * recordings
    if query in ("7", "8", "9"):
        return OFFSET_BYTES * recordings * len(events) + INTERVAL_BYTES * found
    if query == "washout":
        return bytes_of(bench, scale, ("CA", "OA"), copies=2) + bytes_of(bench, scale, ["MED"])
    if query.startswith("dense"):
        return bytes_of(bench, scale, ("N2" if query == "dense-1" else "SPO2_DESAT", "AROUSAL"))
    return bytes_of(bench, scale, ["CA"], copies=1)
