"""Compares qel's measures over events with plain loops. A round is made from a seed."""

import argparse
import csv
import math
import os
import random
import re
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import loops_reference as forms
from intervals import meets, number, point, read, show
from loops_generate import Maker
from product import FaultError, execute, left_out, vector_forms
from recordings import random_recording, write_table

# A span between ticks can need a finer tick than 57 bits hold, and nested loops a lot of code.
STATED_LIMITS = "too finely divided|expands to more than"


def make_study(rng):
    """Two sessions of most people. One round in four has 64-bit times, and one long nights."""
    kind = rng.randrange(4)
    ticks = [Fraction(1_000_000_001, 1_000_000_000)] if kind == 0 else [1, 1, Fraction(1, 2)]
    counts, people = ([0, 3, 12, 25], 2) if kind == 1 else ([0, 1, 2, 3, 4, 5], 8)
    names = [f"sub-{person}_ses-{session}" for person in range(people) for session in (1, 2)]
    study = [random_recording(rng, name, counts, rng.choice(ticks)) for name in names[:-1]]
    # A label that no recording has would be an error.
    study.append(random_recording(rng, "sub-all_ses-1", [2], ticks[0]))
    for recording in study:
        # The order of a label's events with the same times is not defined.
        by_times = {(e[0], e[1][0][0], e[1][1][0]): e for e in recording.events}
        recording.events = list(by_times.values())
    return study


def is_cell_of(cell, wanted):
    if wanted is None or isinstance(wanted, str):
        return cell == (wanted or "")
    return cell != "" and math.isclose(float(cell), wanted, rel_tol=1e-12)


@dataclass
class Round:
    bin: Path
    folder: Path
    study: list
    rng: random.Random
    tally: Counter

    def ask(self, command, *words):
        done = execute(self.bin / "qel", command, self.folder / "db", *words, "--format", "csv")
        return list(csv.reader(done.stdout.splitlines()))[1:], done.stderr

    def plan(self):
        return "--plan", self.rng.choice(["auto", "auto", "general", "fcfc", "2dfc"])

    def scopes(self):
        return [forms.Scope(recording, self.study) for recording in self.study]

    def check_row(self, row, measures, scope):
        for cell, measure in zip(row, measures, strict=True):
            wanted = forms.exact(measure.value(scope))
            self.tally["unknown cells" if wanted is None else "known cells"] += 1
            if not is_cell_of(cell, wanted):
                subject = scope.recording.subject
                raise FaultError(f"{measure}\n  is {cell!r} in {subject}, and should be {wanted}")

    def check_table(self):
        measures = [Maker(self.rng).measure(self.rng.randint(1, 3)) for _ in range(4)]
        rows, _ = self.ask("table", *(each.text for each in measures), *self.plan())
        by_subject = {row[0]: row[1:] for row in rows}
        for scope in self.scopes():
            self.check_row(by_subject[scope.recording.subject], measures, scope)

    def check_each(self):
        name, events, _, condition, inner = Maker(self.rng).loop(2)
        place = forms.attribute(forms.event(name), "index")
        measures = [place, inner.measure(1), inner.measure(2)]
        each = forms.head(name, events, condition)
        rows, _ = self.ask("table", *(m.text for m in measures), "--each", each, *self.plan())
        for scope in self.scopes():
            found = events.value(scope)
            wanted = [] if forms.in_doubt(found) else forms.turns(name, found, condition, scope)
            own = [row for row in rows if row[0] == scope.recording.subject]
            if [number(row[1]) for row in own] != [turn.now for turn in wanted]:
                raise FaultError(f"{each}\n  has the wrong rows in {scope.recording.subject}")
            for row, turn in zip(own, wanted, strict=True):
                self.check_row(row[3:], measures, turn)

    def check_formula(self):
        formula = Maker(self.rng).formula(self.rng.randint(2, 3))
        route = [formula.text, *self.plan()]
        if self.rng.random() < 0.3:
            route = ["--module", self.folder / "module.so"]
            execute(self.bin / "qelc", "-e", formula.text, "-o", route[1])
            self.tally["shared objects"] += 1
        now = self.rng.choice([0, 1, Fraction(5, 2)])
        readings = {
            scope.recording.subject: formula.value(replace(scope, now=now, observed=now))
            for scope in self.scopes()
        }
        sets = defaultdict(tuple)
        for subject, *cells in self.ask("query", *route, "--at", now, "--intervals")[0]:
            sets[subject] += (read(*cells),)
        for subject, (sure, _) in readings.items():
            self.tally["sets"] += 1
            if sets[subject] != sure:
                got, wanted = show(sets[subject]), show(sure)
                raise FaultError(
                    f"{formula}\n  holds on {got} in {subject}, and should on {wanted}"
                )
        met, may = (
            {subject for subject, both in readings.items() if meets(both[i], point(now))}
            for i in (0, 1)
        )
        more = self.rng.choice([[], [], ["--witness", "one"]])
        rows, notes = self.ask("query", *route, "--at", now, *more)
        if {row[0] for row in rows} != met or left_out(notes, "a value") != len(may - met):
            raise FaultError(f"{formula}\n  has the wrong cohort at {now} {more}: {rows} {notes}")


def load(qel, study, folder):
    events, people = folder / "events.csv", folder / "people.csv"
    write_table(study, events)
    rows = (f"{r.subject},{r.subject.replace('_ses-', ',')}\n" for r in study)
    people.write_text("subject,person,session\n" + "".join(rows))
    execute(qel, "import", events, "--covariates", people, "-o", folder / "db")


def play_round(folder_of_qel, seed, tally):
    study = make_study(random.Random(seed))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        load(folder_of_qel / "qel", study, folder)
        os.environ["QEL_EFFORT"] = "full" if seed % 3 == 0 else "quick"
        os.environ["QEL_VECTORS"] = vector_forms()[seed // 3 % len(vector_forms())]
        checks = [Round.check_table] * 4 + [Round.check_each] + [Round.check_formula] * 2
        for index, check in enumerate(checks):
            try:
                check(Round(folder_of_qel, folder, study, random.Random(f"{seed} {index}"), tally))
                tally["questions"] += 1
            except FaultError as fault:
                if re.search(STATED_LIMITS, str(fault)):
                    tally["questions past a stated limit"] += 1
                    continue
                tally["FAULTS"] += 1
                print(f"--seed {seed}: {fault}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="the folder of qel")
    parser.add_argument("--seed", type=int, default=0, help="the first round's")
    parser.add_argument("--rounds", type=int, default=200)
    arguments = parser.parse_args()
    tally = Counter()
    for seed in range(arguments.seed, arguments.seed + arguments.rounds):
        play_round(arguments.bin, seed, tally)
    for kind, count in sorted(tally.items()):
        print(f"{count:10,}  {kind}")
    return 1 if tally["FAULTS"] or not tally["questions"] else 0


if __name__ == "__main__":
    sys.exit(main())
