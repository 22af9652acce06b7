"""Recordings to test on, and the plain table that holds them."""

import csv
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product

from formulas import time_of_day
from intervals import CLOSED, cells, interval, point, union

LABELS = "ABC"
DAY = 86_400


@dataclass(eq=False)
class Recording:
    subject: str
    length: Fraction
    events: list  # of (label, interval, attributes)
    gaps: list = field(default_factory=list)
    start: int | None = None  # seconds after midnight
    covariates: dict = field(default_factory=dict)

    def __post_init__(self):
        self.end = max([self.length, *(span[1][0] for _, span, _ in self.events)])

    def rows(self):
        began = "" if self.start is None else f"2020-01-01T{time_of_day(self.start)}"
        facts = {"recording_start": began, **self.covariates}
        cuts = [0, *(cut[0] for gap in self.gaps for cut in gap), self.length]
        parts = zip(cuts[::2], cuts[1::2], strict=True)
        spans = [interval(a, b) if a < b else point(a) for a, b in parts]
        stated = [("recording", span, {} if i else facts) for i, span in enumerate(spans)]
        for label, span, more in stated + self.events:
            ends = dict(zip(("start", "end", "closed"), cells(span), strict=True))
            yield {"subject": self.subject, "label": label, **ends, **more}


def write_table(recordings, path):
    columns = ["subject", "label", "start", "end", "closed", "channel", "drop", "age", "sex"]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, [*columns, "recording_start"])
        writer.writeheader()
        writer.writerows(row for recording in recordings for row in recording.rows())


def random_events(rng, label, count, tick):
    time = rng.choice([0, 0, 1, 2, 3, 5])
    for _ in range(count):
        length = rng.choice([0, 1, 1, 2, 2, 3, 5])
        closed = rng.choice(list(CLOSED.values())) if length else "both"
        attributes = {"drop": rng.randint(2, 4), "channel": rng.choice(["C3", "C4"])}
        if rng.random() < 0.15:
            del attributes[rng.choice(["drop", "channel"])]
        yield label, interval(time * tick, (time + length) * tick, closed), attributes
        pause = rng.choice([-length, -1, 0, 0, 1, 1, 2, 4])
        time += max(length + pause, 0) + (rng.randint(20, 400) if rng.random() < 0.01 else 0)


def random_recording(rng, subject, counts, tick):
    events = [e for label in LABELS for e in random_events(rng, label, rng.choice(counts), tick)]
    last = max([tick, *(span[1][0] for _, span, _ in events)])
    length = max(last + rng.choice([-2, 0, 0, 1, 4]) * tick, tick)
    gap = rng.randint(1, 4)
    has_gap = rng.random() < 0.3 and gap + 2 < length
    covariates = {"age": rng.randint(1, 4), "sex": rng.choice("MF")}
    return Recording(
        subject,
        length,
        events,
        gaps=[interval(gap, gap + rng.randint(1, 2))] if has_gap else [],
        start=rng.randint(-6, 2) % DAY if rng.random() < 0.9 else None,
        covariates={name: value for name, value in covariates.items() if rng.random() < 0.85},
    )


def fine_recording(rng, subject):
    """Its segment's tick then divides most formulas' times, as the 32-bit scanner needs."""
    return Recording(subject, Fraction(43, 42), [*random_events(rng, "A", 1, Fraction(1, 42))])


def short_segments(rng, count, wide):
    """Recordings of a few events. The last segment has 64-bit times if `wide`."""
    counts = [0, 1, 1, 2, 2, 3]

    def segment(prefix, size, ticks):
        names = (f"{prefix}{i:03}" for i in range(size))
        return [random_recording(rng, name, counts, rng.choice(ticks)) for name in names]

    ticks = [1, 1, 1, Fraction(1, 2)] + ([Fraction(2, 3)] if rng.random() < 0.5 else [])
    last_ticks = [Fraction(1_000_000_001, 1_000_000_000)] if wide else ticks
    return [
        [*segment("m", count, ticks), fine_recording(rng, "mf")],
        [*segment("n", 3, ticks), *([] if wide else [fine_recording(rng, "nf")])],
        [
            *segment("w", max(count // 32, 1), last_ticks),
            *([] if wide else [fine_recording(rng, "wf")]),
        ],
    ]


def long_segments(rng, wide):
    """Lists that outrun a vector of ends and a summary's bytes, beside short and empty ones."""
    counts = [0, 2, 15, 30, 60, 150, 700]
    first = [random_recording(rng, f"n{i}", counts, 1) for i in range(6)]
    second = [random_recording(rng, f"w{i}", counts, 1) for i in range(2)]
    far = [("A", interval(3 * 10**9, 3 * 10**9 + 2), {})]
    last = Recording("w2", 1, second.pop().events + far) if wide else fine_recording(rng, "wf")
    return [[*first, fine_recording(rng, "nf")], [*second, last]]


def anchored_segments(rng, wide):
    """A is rare, and C may be, beside a common B: so FCFC has copies, and sieves have work."""
    counts = {"A": [0, 1, 1, 2], "B": [0, 9, 14], "C": rng.choice([[0, 0, 1, 2], [0, 9, 14]])}

    def events(label):
        time = rng.randint(0, 3 if len(counts[label]) == 3 else 12)
        for _ in range(30 if rng.random() < 0.004 else rng.choice(counts[label])):
            length = rng.choice([1, 1, 2, 3, 5])
            closed = "left" if rng.random() < 0.95 else rng.choice(list(CLOSED.values()))
            yield label, interval(time, time + length, closed), {"drop": 3, "channel": "C3"}
            time += length + rng.choice([0, 1, 1, 2, 4, 7])

    def segment(prefix, size):
        nights = ([e for label in LABELS for e in events(label)] for _ in range(size))
        return [Recording(f"{prefix}{i:03}", 10, own, start=0) for i, own in enumerate(nights)]

    far = Recording("wf", 1, [("A", interval(3 * 10**9, 3 * 10**9 + 2), {})], start=0)
    return [
        [*segment("m", 300), fine_recording(rng, "mf")],
        [*segment("w", 20), far if wide else fine_recording(rng, "wf")],
    ]


def every_recording(size):
    """Each way for A and B to hold on the first `size` of 0, (0, 1), 1, (1, 2), ..."""
    pieces = [((i // 2, i % 2), ((i + 1) // 2, (i + 1) % 2)) for i in range(size)]
    sets = [
        union(piece for piece, chosen in zip(pieces, choice, strict=True) if chosen)
        for choice in product([False, True], repeat=size)
    ]
    return [
        Recording(f"t{i:04}", 2, [("A", x, {}) for x in a] + [("B", x, {}) for x in b])
        for i, (a, b) in enumerate(product(sets, sets))
    ]
