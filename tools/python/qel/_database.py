"""The questions that can be put to a database.

NumPy and pandas are imported when first needed, so that the commands start without them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from qel import _arguments as arguments
from qel._advice import advising
from qel._arguments import Formula, PathLike, Time
from qel._errors import warn_of
from qel._native import Fields, call
from qel._sources import COUNTS, Source

if TYPE_CHECKING:
    from pandas import DataFrame

    from qel._columns import Column

Params = Mapping[str, Time] | None


class Database:
    """Recordings to ask questions of. `qel.open` makes one, and threads may share it.

    A formula is QEL text, or the `Path` of a file. Further keywords set its `param`s; so does
    `params`, for a name that a method has taken. A time is seconds, a timedelta, or a text such as
    "20s". `exact=True` adds a column of Fractions, NAME_exact, for each column of times.
    """

    __module__ = "qel"

    def __init__(self, source: Source, settings: Fields | None = None) -> None:
        self._source = source
        self._settings = settings or {}

    def __len__(self) -> int:
        return self._source.size()

    def __repr__(self) -> str:
        name, size = self._source.name or "in memory", len(self)
        return f"<qel.Database {name}: {size:,} recording{'' if size == 1 else 's'}>"

    def __copy__(self) -> Database:
        return Database(self._source, self._settings)

    def __deepcopy__(self, memo: object) -> Database:
        """Shares the snapshot, as nothing changes it."""
        return self.__copy__()

    @property
    def labels(self) -> list[str]:
        """The labels that have events, sorted."""
        return call("describe", {"database": self._source.catalogue()}).texts("label")

    @property
    def covariates(self) -> list[str]:
        """The names of the covariates, sorted."""
        return call("describe", {"database": self._source.catalogue()}).texts("covariate")

    def using(
        self,
        *,
        threads: int | None = None,
        timeout: Time | None = None,
        work_limit: int | None = None,
        max_witnesses: int | None = None,
        plan: str | None = None,
    ) -> Database:
        """The same recordings, with other settings. Each is a flag of `qel query`."""
        settings = {
            "threads": arguments.count("threads", threads, most=4096),
            "timeout": None if timeout is None else arguments.exact_text(timeout),
            "work_limit": arguments.count("work_limit", work_limit),
            "max_witnesses": arguments.count("max_witnesses", max_witnesses, most=2**40),
            "plan": plan,
        }
        given = {name: value for name, value in settings.items() if value is not None}
        return Database(self._source, {**self._settings, **given})

    def query(
        self, formula: Formula, /, *, at: Time = 0, params: Params = None, **more: Time
    ) -> DataFrame:
        """A row for each subject in whom the formula holds at the time `at`."""
        return self._rows("cohort", _question(formula, params, more, at), long=False)

    def intervals(
        self, formula: Formula, /, *, exact: bool = False, params: Params = None, **more: Time
    ) -> DataFrame:
        """When the formula holds: a row for each maximal interval."""
        return self._rows("intervals", _question(formula, params, more), exact=exact)

    def witnesses(
        self,
        formula: Formula,
        /,
        *,
        all: bool = False,
        at: Time = 0,
        exact: bool = False,
        params: Params = None,
        **more: Time,
    ) -> DataFrame:
        """The stretches and gaps that make the formula hold: one set for each subject, or `all`."""
        fields = {**_question(formula, params, more, at), "all": bool(all)}
        return self._rows("witnesses", fields, exact=exact)

    def extract(
        self,
        *,
        window: tuple[Time, Time] | None = None,
        overlapping: Formula | None = None,
        covering: Formula | None = None,
        inside: Formula | None = None,
        labels: str | Iterable[str] | None = None,
        exact: bool = False,
        params: Params = None,
        **more: Time,
    ) -> DataFrame:
        """The events in a window, or that overlap, cover or lie inside a formula's intervals.

        A window is elapsed, as in `(0, "2h")`, or on the clock, as in `("23:30", "01:00")`.
        """
        formulas = {"overlapping": overlapping, "covering": covering, "inside": inside}
        relations = [name for name, formula in formulas.items() if formula is not None]
        if len(relations) + (window is not None) != 1:
            raise TypeError("give one of window, overlapping, covering and inside")
        if window is None:
            fields = {**_question(formulas[relations[0]], params, more), "relation": relations[0]}
        elif params or more or isinstance(window, str) or len(window) != 2:
            raise TypeError(
                "a window is a pair of times, and takes no parameters; settings go to using()"
            )
        else:
            fields = {"window": [arguments.exact_text(time) for time in window]}
        if labels is not None:
            fields["label"] = arguments.texts(labels)
            if not fields["label"]:
                raise ValueError("labels is empty; leave it out to get all of them")
        return self._rows("extract", fields, exact=exact)

    def table(
        self,
        measure: str,
        /,
        *measures: str,
        definitions: Formula | None = None,
        params: Params = None,
        **more: Time,
    ) -> DataFrame:
        """A row for each recording, and a column for each measure or covariate."""
        names = [*arguments.texts(measure), *measures]
        if not names:
            raise ValueError("a table needs a measure")
        return self._rows(
            "table", {**_question(definitions, params, more), "measure": names}, False
        )

    def attrition(
        self, formula: Formula, /, *, at: Time = 0, params: Params = None, **more: Time
    ) -> DataFrame:
        """How many recordings remain after each top-level `and` of the formula."""
        from qel import _frames

        return _frames.attrition(self._ask("attrition", _question(formula, params, more, at)))

    def report(
        self,
        formula: Formula,
        output: PathLike,
        /,
        *,
        title: str | None = None,
        timelines: int | None = None,
        subjects: str | Iterable[str] = (),
        at: Time = 0,
        params: Params = None,
        **more: Time,
    ) -> None:
        """Writes the HTML page of `qel report`."""
        fields = {
            **self._settings,
            **_question(formula, params, more, at),
            "output": arguments.path(output),
            "title": title,
            "timelines": arguments.count("timelines", timelines, least=0, most=10_000),
            "subject": arguments.texts(subjects),
            "name": self._source.name or "recordings in memory",
            **self._source.origin(),
            "import_note": list(self._source.notes),
            "database": self._source.whole(),
        }
        with advising(fields):
            made = call("report", fields)
        warn_of(made.texts("note"))

    def save(self, output: PathLike, *, append: bool = False, replace: bool = False) -> None:
        """Writes the recordings to a database on disk in one transaction, as `qel import` does."""
        fields = {"append": bool(append), "replace": bool(replace)}
        self._source.save(arguments.path(output), fields)

    def _ask(self, operation: str, fields: Fields) -> list[list[Column]]:
        with advising(fields):
            answers = self._source.answer(operation, {**self._settings, **fields})
        notes = [note for answer in answers for note in answer.notes]
        counts = {name: sum(answer.counts[name] for answer in answers) for name in COUNTS}
        if any(counts.values()):
            described = call("describe_counts", {**counts, "measure": fields.get("measure")})
            notes += described.texts("note")
        warn_of(notes)
        return [answer.columns for answer in answers]

    def _rows(
        self, operation: str, fields: Fields, long: bool = True, exact: bool = False
    ) -> DataFrame:
        from qel import _frames

        return _frames.rows(self._ask(operation, {**fields, "exact": bool(exact)}), long, exact)


def _question(
    formula: Formula | None, params: Params, more: Params, at: Time = 0
) -> dict[str, object]:
    return {
        **arguments.formula_fields(formula),
        **arguments.parameter_fields(params, more),
        "at": arguments.exact_text(at),
    }
