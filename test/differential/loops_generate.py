"""Random measures, sets and formulas, with loops over events."""

from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

import loops_reference as forms
from formulas import RELATIONS
from recordings import LABELS
from reference import SIGNS


@dataclass(frozen=True)
class Maker:
    rng: Random
    loops: tuple = ()  # for each, its event's name and the attributes that the event may have

    def pick(self, *weighted):
        """Calls one of the functions, each of which follows its weight."""
        return self.rng.choices(weighted[1::2], weighted[::2])[0]()

    def constant(self):
        return self.rng.choice([0, 1, 1, 2, 2, 3, 5, Fraction(1, 2), Fraction(7, 3)])

    def sign(self):
        return self.rng.choice(list(SIGNS))

    def label(self):
        return forms.holds(forms.scored(self.rng.choice(LABELS)))

    def event(self, loop=None):
        name, attributes = loop or self.rng.choice([*self.loops, self.loops[-1]])
        steps = self.rng.choices(["previous", "next"], k=self.rng.choice([0] * 6 + [1, 1, 2]))
        return forms.event(name, steps), attributes

    def loop(self, depth):
        """A name, its set and that's attributes, a condition, and a Maker for what is inside."""
        events, attributes = self.events(depth - 1)
        name = "efghij"[len(self.loops)]
        inner = replace(self, loops=(*self.loops, (name, attributes)))
        condition = self.pick(
            2, lambda: inner.formula(depth - 1), 3 * len(self.loops), inner.bounds
        )
        return name, events, attributes, condition, inner

    def bounds(self):
        """A condition by which an inner loop can seek."""

        def one():
            own = forms.attribute(forms.event(self.loops[-1][0]), self.aspect())
            other = replace(self, loops=self.loops[:-1]).time()
            if self.rng.random() < 0.2:
                own = forms.magnitude(forms.arithmetic("-", own, other))
                other = forms.number(self.constant())
            return forms.comparison(self.sign(), *self.rng.sample([own, other], 2))

        outside = replace(self, loops=self.loops[:-1])
        return self.pick(3, one, 3, lambda: forms.junction("and", one(), one()), 1, outside.moving)

    def aspect(self):
        return self.rng.choice(["start", "start", "end", "end", "length", "index"])

    def time(self):
        if self.loops and self.rng.random() < 0.85:
            base = forms.attribute(self.event()[0], self.rng.choice(["start", "end"]))
        else:
            base = self.pick(
                1, lambda: forms.extent(self.rng.choice(["first", "last"]), self.label()),
                1, lambda: forms.number(self.constant()),
            )  # fmt: skip
        if self.rng.random() < 0.5:
            return base
        return forms.arithmetic(self.rng.choice("++-"), base, forms.number(self.constant()))

    def moving(self):
        if self.loops and self.rng.random() < 0.3:
            return forms.on(self.event()[0])
        return forms.span(self.between_ticks(), self.between_ticks())

    def between_ticks(self):
        if self.rng.random() < 0.75:
            return self.time()
        return forms.arithmetic("*", self.time(), forms.number(Fraction(self.rng.randint(2, 6), 5)))

    def events(self, depth):
        """A set, and the attributes that its events may have."""
        label = self.rng.choice(LABELS)
        if depth <= 0:
            if self.rng.random() < 0.2:
                return forms.bouts(forms.holds(forms.scored(label)), label), {"label"}
            return forms.scored(label), {"label", "drop", "channel"}
        kind = self.rng.choice(
            ["plain", "bouts", "merged", "narrowed", "narrowed", "where", "for", "runs", "onsets"]
        )
        if kind == "bouts":
            return forms.bouts(forms.junction("or", self.formula(depth - 1), self.moving())), set()
        if kind in ("for", "runs"):
            name, events, attributes, condition, _ = self.loop(depth)
            if kind == "runs":
                return forms.runs(name, events, condition), {"size"}
            return forms.selected(name, events, condition), attributes
        events, attributes = self.events(depth - 1)
        if kind == "merged":
            others, more = self.events(depth - 1)
            return forms.merged(events, others), attributes | more
        if kind == "narrowed":
            relation = self.rng.choice([*RELATIONS, "starting"])
            events = forms.narrowed(events, relation, self.formula(depth - 1))
        elif kind == "where":
            name = self.rng.choice(sorted(attributes - {"label"} | {"length"}))
            test = ("==", "C3") if name == "channel" else (self.sign(), self.rng.randint(1, 3))
            events = forms.where(events, name, *test)
        elif kind == "onsets":
            events = forms.onsets(events)
        return events, attributes

    def likeness(self):
        loop = self.rng.choice(self.loops)
        texts = sorted(loop[1] & {"label", "channel"})
        if not texts:
            return self.moving()
        name = self.rng.choice(texts)
        other = self.rng.choice([self.event(loop)[0], "A" if name == "label" else "C3"])
        return forms.likeness(self.rng.choice(["==", "!="]), self.event(loop)[0], name, other)

    def edges(self):
        known = self.label()
        if self.loops:
            own = forms.on(forms.event(self.loops[-1][0]))
            known = forms.junction(self.rng.choice(["and", "or"]), known, own)
        return forms.edges(self.rng.choice(["onset", "offset"]), known)

    def formula(self, depth):
        if depth <= 0:
            return self.pick(
                3, self.label,
                3, self.moving,
                2, lambda: forms.comparison(self.sign(), self.measure(0), self.measure(0)),
                len(self.loops), self.likeness,
            )  # fmt: skip

        def inner():
            return self.formula(depth - 1)

        window = self.rng.choice(["eventually", "once", "@", "exists"])
        return self.pick(
            2, inner,
            2, lambda: forms.negation(inner()),
            4, lambda: forms.junction(self.rng.choice(["and", "and", "or"]), inner(), inner()),
            2, lambda: forms.window(window, self.constant(), inner()),
            1, lambda: forms.sometime(inner()),
            1, self.edges,
            2, lambda: forms.holds(self.events(depth)[0]),
            3, lambda: forms.comparison(self.sign(), self.measure(depth), self.measure(0)),
        )  # fmt: skip

    def attribute(self):
        one, attributes = self.event()
        numbers = sorted(attributes & {"drop", "size"})
        return forms.attribute(one, self.rng.choice([self.aspect(), self.aspect(), *numbers]))

    def aggregate(self, depth):
        name, events, _, condition, inner = self.loop(depth)
        shares = [Fraction(9, 10), Fraction(1, 3)]
        kind = self.rng.choice([*forms.AGGREGATES, "min", "max", self.rng.choice(shares)])
        condition = condition if self.rng.random() < 0.6 else None
        return forms.aggregate(kind, inner.measure(depth - 1), name, events, condition)

    def measure(self, depth):
        if depth <= 0:
            return self.pick(
                2, lambda: forms.number(self.constant()),
                0.3, lambda: forms.covariate("age"),
                2, self.time,
                4 * len(self.loops), self.attribute,
            )  # fmt: skip

        def inner():
            return self.measure(depth - 1)

        def formula():
            return self.formula(depth - 1)

        def in_span():
            near = forms.junction("and", formula(), self.moving())
            return forms.extent(self.rng.choice(["duration", "first", "last"]), near)

        def sliding():
            name, events, _, condition, _ = self.loop(depth)
            start = forms.attribute(forms.event(name, []), "start")
            ends = (
                forms.arithmetic(self.rng.choice(signs), start, forms.number(self.constant()))
                for signs in ("+--", "++-")
            )
            counted = events if self.rng.random() < 0.5 else Maker(self.rng).events(1)[0]
            count = forms.count(forms.narrowed(counted, "starting", forms.span(*ends)))
            kind = self.rng.choice([*forms.AGGREGATES, "max"])
            return forms.aggregate(kind, count, name, events, self.rng.choice([None, condition]))

        def other_session():
            return forms.in_session(self.rng.choice("12"), Maker(self.rng).measure(depth - 1))

        def any_span():
            return forms.extent("duration", forms.span(*self.rng.sample([self.time(), inner()], 2)))

        return self.pick(
            8 if len(self.loops) < 2 else 2, lambda: self.aggregate(depth),
            3, lambda: forms.count(self.events(depth)[0]),
            2, lambda: forms.count(forms.narrowed(self.events(0)[0], "starting", self.moving())),
            1, lambda: forms.extent(self.rng.choice(["duration", "first", "last"]), formula()),
            2, in_span,
            0.2 if self.loops else 2, sliding,
            0.5, any_span,
            2, lambda: forms.arithmetic(self.rng.choice("+-*/"), inner(), inner()),
            0.5, lambda: forms.magnitude(inner()),
            1, lambda: forms.extreme(self.rng.choice([min, max]), inner(), inner(), inner()),
            1, lambda: forms.choice(formula(), inner(), inner()),
            1, lambda: forms.truth(formula()),
            0.4, other_session,
        )  # fmt: skip
