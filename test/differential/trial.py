"""One formula, on all of a database's recordings, by several routes through the product."""

from collections import Counter
from contextlib import contextmanager
from fractions import Fraction

from formulas import PARAMETER, QUANTIFIERS, has, text, walk
from intervals import meets, point, show
from product import FaultError, left_out
from reference import Reference
from smt import UndecidedError, is_satisfaction_set
from witnesses import Certifier

SEEK_PLANS = ["search", "fcfc", "2dfc"]
WITNESS_CAP = 30
MOST_PIECES_FOR_BRUTE_FORCE = 4


class Trial:
    def __init__(self, product, recordings, formula, rng, tally):
        self.product, self.formula, self.rng, self.tally = product, formula, rng, tally
        self.is_quantified = has(formula, *QUANTIFIERS)
        self.at = rng.choice([0, 0, 0, 1, 2, 5, Fraction(1, 2), Fraction(7, 3)])
        parameter = rng.choice([2, 0, 1, 3, Fraction(5, 7)])
        self.source, self.settings = text(formula), []
        if any(name == PARAMETER for t in walk(formula) for _, name in getattr(t, "parts", [])):
            self.source = f"param {PARAMETER} = 2; {self.source}"
            self.settings = ["--set", f"{PARAMETER}={parameter}"] * (parameter != 2)
        labels = sorted({event[0] for recording in recordings for event in recording.events})
        self.references = {
            (recording.subject, label): Reference(recording, parameter, label)
            for recording in recordings
            for label in (labels if ("label", "*") in walk(formula) else [None])
            if recording.start is not None or not has(formula, "clock")
        }
        self.sets = {}

    def fail(self, key, complaint):
        recording = self.references[key].recording if key in self.references else None
        events = [
            f"{label} {show([span])} {more}"
            for label, span, more in getattr(recording, "events", [])
        ]
        facts = f"\n  length {recording.length}: {'; '.join(events)[:500]}" if recording else ""
        raise FaultError(f"{key}: {complaint}{facts}")

    @contextmanager
    def counting(self, kind):
        try:
            yield
            self.tally[kind] += 1
        except UndecidedError:
            self.tally[f"{kind}, undecided"] += 1

    def route(self, plan, module=False):
        if module:
            cpu = self.rng.choice(["portable", "native"])
            return [
                *self.product.compile(self.source, "--plan", plan, "--cpu", cpu),
                *self.settings,
            ]
        return [self.source, "--plan", plan, *self.settings]

    def check_sets(self, use_z3, plan="auto"):
        """The other checks rest on the sets that this one confirms."""
        self.sets = self.product.intervals(*self.route(plan))
        for key in self.sets.keys() - self.references.keys():
            self.fail(key, "it should have been left out")
        for key, reference in self.references.items():
            spans = self.sets.get(key, ())
            if not self.is_quantified:
                with self.counting("sets equal by interval arithmetic"):
                    if reference.where(self.formula) != spans:
                        self.fail(key, f"{show(spans)}, not {show(reference.where(self.formula))}")
            if use_z3:
                kind = "with" if self.is_quantified else "without"
                with self.counting(f"sets proved by Z3, {kind} quantifiers"):
                    if not is_satisfaction_set(reference, self.formula, spans):
                        self.fail(key, f"Z3 refutes {show(spans)}")

    def check_same_sets(self, route):
        other = self.product.intervals(*route)
        for key in sorted(other.keys() | self.sets.keys()):
            if other.get(key) != self.sets.get(key):
                ours, theirs = show(self.sets.get(key, ())), show(other.get(key, ()))
                self.fail(key, f"{route[1:]} gives {theirs}, not {ours}")
        self.tally["sets equal by another route"] += len(self.references)

    def expect_cohort(self, keys, route):
        wanted = sorted(key for key, spans in self.sets.items() if meets(spans, point(self.at)))
        if sorted(keys) != wanted:
            key = min(set(keys) ^ set(wanted), default=None)
            self.fail(key, f"{route[1:]} is wrong at {self.at}: {show(self.sets.get(key, ()))}")
        return wanted

    def check_cohort(self, route):
        keys, notes = self.product.cohort(*route, "--at", self.at)
        self.expect_cohort(keys, route)
        if keys and "can never be met" in notes:
            self.fail(keys[0], "it meets a criterion that 'can never be met'")
        if not self.is_quantified and ("label", "*") not in walk(self.formula):
            may_hold = (r.may_hold(self.formula) for r in self.references.values())
            unknown = sum(meets(spans, point(self.at)) for spans in may_hold) - len(keys)
            if left_out(notes, "a value") != unknown:
                self.fail(None, f"{unknown} are unknown at {self.at}, but {notes!r}")
        self.tally["cohort verdicts"] += len(self.references)

    def check_witnesses(self, route, sample):
        how_many, values = self.rng.choice(["one", "all", "all"]), self.rng.random() < 0.6
        route = [*route, "--witness", how_many, "--max-witnesses", WITNESS_CAP, "--at", self.at]
        found = self.product.witnesses(*route, values=values)
        keys = self.expect_cohort(found, route)
        for key in self.rng.sample(keys, min(sample, len(keys))):
            with self.counting(f"--witness {how_many} proved by Z3"):
                certifier = Certifier(self.references[key], self.formula, self.at)
                if complaint := judge_witnesses(certifier, found[key], how_many, self.tally):
                    self.fail(key, f"{route[1:]}: {complaint}: {found[key]}")

    def check_extraction(self, plan):
        may_doubt = has(self.formula, "where", "test", "sex")
        if ("label", "*") in walk(self.formula) or (self.is_quantified and may_doubt):
            return
        relation = self.rng.choice(["overlapping", "inside", "covering"])
        found = self.product.extract(f"--{relation}", *self.route(plan))
        for subject in found.keys() - {key[0] for key in self.references}:
            self.fail((subject, None), "it should have been left out of the extraction")
        for key, reference in self.references.items():
            sure = self.sets.get(key, ())
            may = reference.may_hold(self.formula) if may_doubt else sure
            proved = Counter(
                e[:2] for e in reference.recording.events if is_proved(e[1], relation, sure, may)
            )
            listed = Counter(found.get(key[0], []))
            if listed != proved:
                differences = [
                    (label, show([span])) for label, span in (listed - proved) + (proved - listed)
                ]
                self.fail(key, f"extract --{relation} --plan {plan} is wrong about {differences}")
            self.tally["recordings' extracted events"] += 1


def is_proved(event, relation, sure, may):
    """Whether the event stands in the relation, wherever between `sure` and `may` F holds."""
    if relation == "overlapping":
        return meets(sure, event)
    if relation == "inside":
        return any(low <= event[0] and event[1] <= high for low, high in sure)
    return any(event[0] <= span[0] and span[1] <= event[1] and meets(sure, span) for span in may)


def judge_witnesses(certifier, found, how_many, tally):
    """What is wrong with one recording's witnesses, if anything."""
    names = {name for name, _, _ in certifier.switches}
    # A witness names a narrowed set as it was typed, which may be in parentheses.
    sets = [
        frozenset((name if name in names else name[1:-1], *rest) for name, *rest in pieces)
        for pieces, _ in found
    ]
    if any(len(pieces) != len(listed) for pieces, (listed, _) in zip(sets, found, strict=True)):
        return "a piece is listed twice"
    if how_many == "one" and len(sets) != 1:
        return "there is more than one"
    if how_many == "one" or len(sets) >= WITNESS_CAP:
        if not certifier.is_witness(sets[-1]):
            return "the last is no witness"
    elif not certifier.are_all_witnesses(sets):
        return "these are not the minimal certifying sets"
    elif len(certifier.switches) <= MOST_PIECES_FOR_BRUTE_FORCE:
        if set(certifier.brute_force()) != set(sets):
            return "brute force finds others"
        tally["--witness all by brute force"] += 1
    if values := found[-1][1]:
        if not certifier.holds_with(sets[-1], values):
            return "the last one's values do not satisfy the formula"
        tally["values of variables"] += 1
    return None
