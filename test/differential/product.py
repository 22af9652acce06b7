"""Runs the real commands, and reads their answers."""

import csv
import json
import os
import random
import re
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from intervals import number, read
from recordings import write_table

WITNESS_COLUMNS = {"subject", "witness", "label", "holds", "start", "end", "closed", "wildcard"}
VECTOR_FLAGS = {"avx2": "avx2", "avx512": "avx512vl"}


class FaultError(Exception):
    """qel failed, or gave a wrong answer."""


@cache
def vector_forms():
    """Those that this processor runs."""
    flags = Path("/proc/cpuinfo").read_text().split()
    return ["portable", *(form for form, flag in VECTOR_FLAGS.items() if flag in flags)]


def execute(*command, effort=None, vectors=None):
    """`effort` is the compiler's: quick, full or auto."""
    settings = {"QEL_EFFORT": effort, "QEL_VECTORS": vectors}
    done = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        check=False,
        env=os.environ | {name: value for name, value in settings.items() if value},
    )
    if done.returncode != 0:
        raise FaultError(f"{command[3:]} ended with status {done.returncode}: {done.stderr[-400:]}")
    return done


def left_out(notes, reason):
    found = re.search(rf"(\d+) recordings? left out because {reason}", notes)
    return int(found[1]) if found else 0


@dataclass
class Product:
    """Answers are keyed by (subject, the wildcard's label or None)."""

    bin: Path
    folder: Path
    rng: random.Random
    routes: Counter  # how often each kind of code ran
    effort: str = "auto"  # of the last compilation

    def load(self, segments):
        """Appending would merge small segments. Those of whole databases stay as they are."""
        parts = [self.folder / f"{index}.qeldb" for index in range(len(segments))]
        for recordings, part in zip(segments, parts, strict=True):
            write_table(recordings, part.with_suffix(".csv"))
            execute(self.bin / "qel", "import", part.with_suffix(".csv"), "-o", part)
        execute(self.bin / "qel", "import", *parts, "-o", self.folder / "db")
        overview = execute(self.bin / "qel", "info", self.folder / "db", "--format", "table").stdout
        if not re.search(rf"^segments +{len(segments)}\b", overview, re.MULTILINE):
            raise FaultError(f"the database should have {len(segments)} segments:\n{overview}")

    def compile(self, source, *flags):
        self.effort = self.rng.choice(["auto", "quick", "full"])
        self.routes[f"modules, effort {self.effort}"] += 1
        module = self.folder / "module.so"
        execute(self.bin / "qelc", "-e", source, "-o", module, *flags, effort=self.effort)
        return ["--module", module]

    def ask(self, command, *words):
        if "--module" not in words:
            self.effort = self.rng.choice(["quick", "full"])
        limits = "--threads", self.rng.choice([1, 2]), "--work-limit", 1_000_000
        database = self.folder / "db"
        vectors = self.rng.choice(vector_forms())
        self.routes[f"commands with {vectors} vectors"] += 1
        words = command, database, *words, *limits
        return execute(self.bin / "qel", *words, effort=self.effort, vectors=vectors)

    def query(self, *words):
        done = self.ask("query", *words, "--explain")
        if widths := re.search(r"^Compiled for (.*) times", done.stderr, re.MULTILINE):
            self.routes[f"scans of {widths[1]} times, effort {self.effort}"] += 1
        self.routes["sieves"] += "A sieve" in done.stderr
        self.routes["anchors with alternatives"] += bool(re.search("Anchor: . or", done.stderr))
        return done

    def cohort(self, *words):
        """The keys, and the notes."""
        done = self.query(*words)
        rows = csv.DictReader(done.stdout.splitlines())
        return sorted((row["subject"], row.get("label")) for row in rows), done.stderr

    def intervals(self, *words):
        sets = defaultdict(tuple)
        for row in csv.DictReader(self.query(*words, "--intervals").stdout.splitlines()):
            sets[row["subject"], row.get("label")] += (
                read(row["start"], row["end"], row["closed"]),
            )
        return dict(sets)

    def witnesses(self, *words, values=False):
        """For each key, a list of (pieces, the leading variables' values)."""
        lines = self.query(*words, "--format", "json" if values else "csv").stdout.splitlines()
        rows = (
            (json.loads(line, parse_float=str) for line in lines)
            if values
            else csv.DictReader(lines)
        )
        found = defaultdict(dict)
        for row in rows:
            given = {name: number(row[name]) for name in row.keys() - WITNESS_COLUMNS}
            each = found[row["subject"], row.get("wildcard")]
            pieces, _ = each.setdefault(row["witness"], ([], given))
            if row["label"]:
                span = read(row["start"], row["end"], row["closed"])
                pieces.append((row["label"], row["holds"] in (True, "true"), span))
        return {key: list(each.values()) for key, each in found.items()}

    def table(self, *words):
        """Each subject's cells."""
        rows = list(csv.reader(self.ask("table", *words).stdout.splitlines()))[1:]
        return {subject: cells for subject, *cells in rows}

    def attrition(self, *words):
        return list(csv.DictReader(self.query(*words, "--attrition").stdout.splitlines()))

    def extract(self, *words):
        """Each subject's (label, interval)s."""
        events = defaultdict(list)
        for row in csv.DictReader(self.ask("extract", *words).stdout.splitlines()):
            span = read(row["start"], row["end"], row["closed"])
            events[row["subject"]].append((row["label"], span))
        return events
