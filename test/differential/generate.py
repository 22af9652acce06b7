"""Formulas to test: seeded random ones, and all the tiny ones."""

from fractions import Fraction
from functools import reduce
from itertools import combinations, product

from formulas import EDGES, PARAMETER, QUANTIFIERS, RELATIONS, WINDOWS, term
from recordings import DAY, LABELS

SIGNS = ["<", "<=", "==", "!=", ">=", ">"]
TIMES = [0, 1, 1, 1, 2, 2, 3, 4, 7, Fraction(1, 2), Fraction(3, 2), Fraction(4, 3)]
MULTIPLES = [1] * 9 + [2, 2, 3, Fraction(1, 2), Fraction(2, 3)]


class Generator:
    """`scope` is the variables that a part may use. `extras` is the odds of a form that counts."""

    def __init__(self, rng, extras=0.0, quantifiers=0):
        self.rng, self.pick = rng, rng.choice
        self.extras = extras
        self.names = list("xyzwv"[:quantifiers])
        self.labels = [*LABELS, *"AAB", *self.pick([[]] * 8 + [["recording"], ["*"]])]
        self.doubtful = True

    def odds(self, share):
        return self.rng.random() < share

    def constant(self):
        if self.odds(0.85):
            return term(self.pick(TIMES))
        return term(self.pick(MULTIPLES), self.pick(["end", PARAMETER, PARAMETER]))

    def term(self, scope):
        if not scope or self.odds(0.2):
            return self.constant()
        name = self.pick([*scope, scope[-1]])
        first = term(self.pick(MULTIPLES), f"|{name}|" if self.odds(0.08) else name)
        return first + self.term(self.pick([scope, []])) if self.odds(0.3) else first

    def binder(self, scope):
        scope = scope if self.odds(0.35) else []
        low = self.pick([term(0), self.term(scope)])
        high = self.pick([low + self.term(scope), self.term(scope), low + self.constant(), low])
        return self.pick(
            [("any",)] * 3
            + [("in", self.pick("[[("), low, high, self.pick("]])"))] * 4
            + [("in", self.pick("[("), low, None, ")"), ("among", low, high, self.term(scope))]
            + [(self.pick(["<", "<="]), self.term(scope))] * 2
            + [(self.pick([">", ">="]), low)]
        )

    def label(self):
        return "label", self.pick(self.labels)

    def leaf(self, scope, depth):
        if depth >= 0 and self.odds(self.extras):
            return self.extra(depth - 1)
        if self.odds(0.1 if scope else 0.02):
            return "compare", self.pick(SIGNS), self.term(scope), self.term(scope)
        if self.odds(0.03):
            return (self.pick(["true", "false"]),)
        return ("not", self.label()) if self.odds(0.25) else self.label()

    def formula(self, depth, scope=()):
        if depth <= 0 or self.odds(0.08):
            return self.leaf(scope, depth)
        if self.names and self.odds(0.2 if scope else 0.6):
            return self.quantified(depth, scope) if self.odds(0.5) else self.chain(scope)
        kind = self.pick(["and", "and", "or", "implies", "not", "@", "@", "edge", *["window"] * 4])
        body = self.formula(depth - 1, scope)
        if kind == "window":
            window = self.pick(WINDOWS)
            return (
                window,
                None if window in WINDOWS[:2] and self.odds(0.2) else self.term(scope),
                body,
            )
        if kind in ("edge", "not"):
            return kind if kind == "not" else self.pick(EDGES), body
        return kind, body, self.term(scope) if kind == "@" else self.formula(depth - 1, scope)

    def anchored(self):
        """Something that happens at or near an A, as most criteria of a cohort do."""
        a, b, c = (("label", name) for name in LABELS)
        anchor = self.pick([a, a, a, ("or", a, c)])

        def near(depth):
            body = self.pick([b, b, c, anchor])
            body = self.pick([body, body, ("not", body), (self.pick(EDGES), body)])
            for _ in range(self.rng.randint(0, depth)):
                kind = self.pick([*WINDOWS, *WINDOWS[:2], "@", "and", "or"])
                if kind in WINDOWS:
                    body = kind, self.constant(), body
                else:
                    body = kind, body, self.constant() if kind == "@" else near(depth - 1)
            return body

        lead = self.pick([anchor, ("and", anchor, near(0))])
        x = term(1, "x")
        body = self.pick(
            [lead, lead, ("always", self.constant(), lead)]
            + [(self.pick(EDGES), anchor)] * 2
            + [("exists", "x", ("any",), ("and", ("always", x, lead), ("@", near(1), x)))] * 2
        )
        for _ in range(self.rng.randint(1, 2)):
            body = "and", body, near(2)
        if self.odds(0.2):
            y = term(1, "y")
            body = "exists", "y", ("any",), ("and", ("always", y, ("not", anchor)), ("@", body, y))
        elif self.odds(0.25):
            washout = self.constant()
            body = "and", ("always", washout, ("not", anchor)), ("@", body, washout)
        window = self.pick([None, None, term(1, "end"), term(self.pick([5, 9]))])
        return "eventually", window, ("@", body, self.constant()) if self.odds(0.2) else body

    def quantified(self, depth, scope):
        name = self.names.pop(0)
        inner = (*scope, name)
        moved = "@", self.formula(depth - 2, inner), self.term(inner)
        body = self.pick(["and", "and", "or", "implies"]), moved, self.formula(depth - 1, inner)
        return self.pick(QUANTIFIERS), name, self.binder(scope), body

    def link(self, start, end, scope):
        """A conjunct about [start, end) as the rewrites expect it, or nearly so."""
        signal = self.formula(self.pick([0, 0, 0, 1]), scope if self.odds(0.1) else ())
        kind = self.pick(["always"] * 4 + ["eventually"] * 2 + ["@"] * 3 + ["compare", "once"])
        length = self.term(scope) if self.odds(0.15) else end
        if kind == "compare":
            return kind, self.pick(SIGNS), end, self.term(scope[:-1])
        part = (kind, signal, length) if kind == "@" else (kind, length, signal)
        part = ("not", part) if self.odds(0.08) else part
        if self.odds(0.08):
            part = "or", part, self.link(None, end, scope)
        start = self.term(scope) if self.odds(0.1) else start
        return ("@", part, start) if start else part

    def chain(self, scope):
        """Segments that follow one another, as in the paper's templates."""
        names = [self.names.pop(0) for _ in range(self.rng.randint(1, len(self.names)))]
        anchor = term(1, names[0]) if len(names) > 1 and self.odds(0.4) else None
        inner, start, parts = (*scope, *names), None, []
        for name in names[bool(anchor) :]:
            length = term(self.pick(MULTIPLES), name)
            length = length + self.constant() if self.odds(0.15) else length
            whole = start + length if start else length
            for _ in range(self.pick([1, 2, 2, 3])):
                span = (None, whole) if self.odds(0.2) else (start, length)
                parts.append(self.link(*span, inner))
            start = whole
        self.rng.shuffle(parts)
        body = reduce(lambda a, b: ("and", a, b), parts)
        body = ("@", body, anchor) if anchor else body
        kind = "forall" if self.odds(0.15) else "exists"
        body = ("not", body) if kind == "forall" else body
        for i in reversed(range(len(names))):
            body = kind, names[i], self.binder((*scope, *names[:i])), body
        return body

    def events(self, depth):
        if self.odds(0.7):
            events = "label", self.pick([name for name in self.labels if name != "recording"])
            while self.doubtful and self.odds(0.3):
                drop = "drop", self.pick(SIGNS), self.pick([term(3), term(1, PARAMETER)])
                channel = "channel", self.pick(["==", "!="]), "C3"
                events = "where", events, *self.pick([drop, channel])
        else:
            # The manual leaves open the intervals of a formula that may be unknown.
            doubtful, self.doubtful = self.doubtful, False
            events = self.pick(["and", "or"]), self.formula(depth), self.label()
            self.doubtful = doubtful
        while self.odds(0.4):
            events = self.narrowed(events, depth)
        return events

    def narrowed(self, events, depth):
        if self.odds(0.2):
            return "where", events, "length", self.pick(SIGNS), term(self.pick(TIMES))
        return self.pick(RELATIONS), events, self.formula(depth)

    def measure(self, depth):
        kinds = ["count", "count", "duration", "arithmetic"] + ["first", "age"] * self.doubtful
        match self.pick(kinds):
            case "count":
                return "count", *(self.events(depth) for _ in range(self.pick([1, 1, 2])))
            case "age":
                return ("age",)
            case "arithmetic":
                right = self.pick([self.measure(depth - 1), ("value", term(2))])
                return self.pick("+-*/" if self.doubtful else "+-*"), self.measure(depth), right
            case kind:
                return kind, self.formula(depth + 1)

    def extra(self, depth):
        match self.pick(["set"] * 4 + ["test"] * 3 + ["clock"] + ["sex"] * self.doubtful):
            case "set":
                return self.narrowed(self.events(depth + 1), depth + 1)
            case "test":
                right = self.measure(depth) if self.odds(0.2) else ("value", self.constant())
                return "test", self.pick(SIGNS), self.measure(depth), right
            case "clock":
                return "clock", *(second % DAY for second in self.rng.sample(range(-4, 7), 2))
        return "sex", self.pick(["==", "!="]), "M"


def every_signal(operators):
    """Each formula over A and B with this many operators, whose times are 1 or left out."""
    if operators == 0:
        return [("label", "A")]
    inner, one = every_signal(operators - 1), term(1)
    prefixes = [("not",), ("onset",), ("offset",), ("eventually", None), ("always", None)]
    prefixes += [(window, one) for window in WINDOWS]
    prefixes += [(kind, ("label", "B")) for kind in ("and", "or", "overlapping", "inside")]
    return [(*prefix, f) for prefix in prefixes for f in inner] + [("@", f, one) for f in inner]


def every_quantifier(uses):
    """Each `exists x` over a conjunction of this many uses of x, with each kind of range."""
    a, b, x = ("label", "A"), ("label", "B"), term(1, "x")
    parts = [("always", x, a), ("eventually", x, b), ("@", b, x), ("@", ("not", a), term(2, "x"))]
    parts.append(("once", x, b))
    ranges = [("any",), *(("in", o, term(0), term(1), c) for o, c in product("[(", "])"))]
    return [
        ("exists", "x", binder, reduce(lambda p, q: ("and", p, q), chosen))
        for chosen in combinations(parts, uses)
        for binder in ranges
    ]
