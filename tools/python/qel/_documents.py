"""Recordings as MongoDB documents, and back. docs/reference/python.md shows a document."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from qel._columns import Column, Texts, fields_of, receive
from qel._errors import Error
from qel._native import Reply, call

Document = dict[str, Any]
# Subject, label, start, end, closed, and the attributes by name.
Row = tuple[Any, Any, Any, Any, Any, dict[str, Any]]
# For a label and its attribute: some of its values, by their spellings.
Values = dict[tuple[str, str], dict[str, Any]]

VERSION = 1
_START_TIME = "recording_start"
# After the subject, as native/findings.cpp lists them.
_FINDING: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("kind", "symptom", "advice", "about", "detail"), str),
    "bearing": int,
    **dict.fromkeys(("only_omits", "assumed", "accepted"), lambda digit: digit == "1"),
}
_UNFIT_FOR_KEYS = {ord(sign): f"%{ord(sign):02X}" for sign in "%.$\0"}


def key_of(name: str) -> str:
    return name.translate(_UNFIT_FOR_KEYS)


def _stored(text: str, number: float) -> object:
    """A number is a plain one where that is exact, and otherwise {"exact": "p/q"}."""
    if math.isnan(number):
        return text
    whole, point, decimals = text.partition(".")
    if "/" in text or len(decimals) > 9 or len(whole + decimals) > 15:
        exact = Fraction(text)
        return {"exact": f"{exact.numerator}/{exact.denominator}"}
    return float(text) if point else int(text)


def _exact(stored: Any) -> Fraction:
    return Fraction(stored["exact"] if isinstance(stored, dict) else str(stored))


def _items(column: Column) -> list[Any]:
    entries: list[object] = [*column.texts.tolist()]
    if column.kind == "value":
        entries = list(map(_stored, column.texts.tolist(), column.numbers.tolist()))
    entries.append(None)
    return [entries[code] for code in column.data.tolist()]


def _last_event(events: Sequence[Row]) -> Document:
    """It settles the recording's `end`, and whether `recording` holds there."""

    def as_float(end: Any) -> float:
        return float(_exact(end) if isinstance(end, dict) else end)

    latest = max(as_float(row[3]) for row in events)
    _, label, start, end, closed, _ = max(
        (row for row in events if as_float(row[3]) == latest),
        key=lambda row: (_exact(row[3]), row[4] in ("right", "both")),
    )
    return {"label": label, "start": start, "end": end, "closed": closed}


def _label_document(rows: Sequence[Row]) -> Document:
    _, _, starts, ends, closed, attributes = zip(*rows, strict=True)
    names = sorted({name for given in attributes for name in given})
    return {
        "start": starts,
        "end": ends,
        "closed": closed,
        "attributes": [
            {"name": n, "values": [given.get(n) for given in attributes]} for n in names
        ],
    }


def _document(subject: str, rows: Sequence[Row]) -> Document:
    by_label = defaultdict(list)
    for row in rows:
        by_label[row[1]].append(row)
    extent = by_label.pop("recording", [])
    events = [row for row in rows if row[1] != "recording"]
    facts = dict(extent[0][5]) if extent else {}
    return {
        "_id": subject,
        "qel": VERSION,
        "recording": [[row[2], row[3]] for row in extent],
        "start_time": facts.pop(_START_TIME, None),
        "covariates": {key_of(name): value for name, value in facts.items()},
        "covariate_names": sorted(facts),
        "labels": sorted(by_label),
        "attributes": sorted({name for row in events for name in row[5]}),
        "last_event": _last_event(events) if events else None,
        "events": {key_of(label): _label_document(own) for label, own in by_label.items()},
    }


def documents_of(database: Reply, first: int, count: int) -> list[Document]:
    listed = call("list_events", {"database": database, "first": first, "count": count})
    columns, findings = receive(listed), _findings_by_subject(listed.texts("finding"))
    names = [column.heading for column in columns[5:]]
    by_subject: dict[str, list[Row]] = defaultdict(list)
    for subject, label, start, end, closed, *values in zip(*map(_items, columns), strict=True):
        given = {n: value for n, value in zip(names, values, strict=True) if value is not None}
        by_subject[subject].append((subject, label, start, end, closed, given))
    return [
        {**_document(subject, rows), "findings": findings[subject], "study_findings": findings[""]}
        for subject, rows in by_subject.items()
    ]


def _findings_by_subject(texts: Sequence[str]) -> dict[str, list[Document]]:
    findings = defaultdict(list)
    for at in range(0, len(texts), 1 + len(_FINDING)):
        parts = enumerate(_FINDING.items(), at + 1)
        findings[texts[at]].append({name: read(texts[i]) for i, (name, read) in parts})
    return findings


def _finding_texts(document: Document) -> Iterator[tuple[str, ...]]:
    for subject, key in ((str(document["_id"]), "findings"), ("", "study_findings")):
        for finding in document.get(key, []):
            parts = (
                str(finding[n] if read is str else int(finding[n])) for n, read in _FINDING.items()
            )
            yield subject, *parts


def _rows(document: Document, wanted: set[str] | None) -> Iterator[Row]:
    if document["qel"] != VERSION:
        raise ValueError(f"it is of version {document['qel']}; this qel reads {VERSION}")
    subject, last = document["_id"], document["last_event"]
    if not document["recording"] and not last:
        raise ValueError("it has no length and no events")
    facts = {name: document["covariates"][key_of(name)] for name in document["covariate_names"]}
    facts[_START_TIME] = document["start_time"]
    for start, end in document["recording"]:
        yield subject, "recording", start, end, "left", facts
    for label in document["labels"]:
        if wanted is None or label in wanted:
            events = document["events"][key_of(label)]
            names = [attribute["name"] for attribute in events["attributes"]]
            lists = [events[name] for name in ("start", "end", "closed")]
            lists += [attribute["values"] for attribute in events["attributes"]]
            for start, end, closed, *values in zip(*lists, strict=True):
                yield subject, label, start, end, closed, dict(zip(names, values, strict=True))
        elif label == last["label"]:
            yield subject, label, last["start"], last["end"], last["closed"], {}


def _spelling(item: Any) -> str:
    return str(item.get("exact") if isinstance(item, dict) else item)


def twin_of(item: Any) -> Any:
    """The text that spells a number, or the whole number that a text spells; else the same."""
    if not isinstance(item, str):
        return _spelling(item)
    return int(item) if item.isascii() and item.isdigit() and len(item) <= 15 else item


def _coded(heading: str, items: Iterable[Any]) -> Column:
    known: dict[tuple[bool, str], int] = {}

    def code(item: Any) -> int:
        return known.setdefault((isinstance(item, str), _spelling(item)), len(known))

    codes = np.array([-1 if item is None else code(item) for item in items], np.int32)
    marks = np.array([math.nan if is_text else 0 for is_text, _ in known], np.float64)
    return Column(heading, "value", codes, Texts.of(text for _, text in known), marks)


@dataclass
class _Contents:
    rows: list[Row] = field(default_factory=list)
    findings: dict[tuple[str, ...], None] = field(default_factory=dict)

    @staticmethod
    def of(documents: Iterable[Document], wanted: set[str] | None) -> "_Contents":
        contents = _Contents()
        for document in documents:
            try:
                contents.rows += _rows(document, wanted)
                contents.findings |= dict.fromkeys(_finding_texts(document))
            except (KeyError, TypeError, ValueError) as error:
                cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
                raise Error(
                    f"the document {document['_id']!r} is not a recording: {cause}"
                ) from None
        return contents

    def database(self, **fields: object) -> Reply:
        rows, headings = self.rows, ("subject", "label", "start", "end", "closed")
        columns = [_coded(heading, (row[i] for row in rows)) for i, heading in enumerate(headings)]
        for name in sorted({name for row in rows for name in row[5]}):
            columns.append(_coded(name, (row[5].get(name) for row in rows)))
        findings = [text for finding in self.findings for text in finding]
        return call(
            "read_events", {**fields_of(columns), **fields, "finding": findings, "verbatim": True}
        )


def values_of(documents: Iterable[Document], label: str, name: str) -> dict[str, Any]:
    items = (row[5].get(name) for row in _Contents.of(documents, {label}).rows if row[1] == label)
    return {_spelling(item): item for item in items if item is not None}


def database_of(documents: Iterable[Document]) -> Reply:
    return _Contents.of(documents, None).database()


def excerpt_of(documents: Iterable[Document], wanted: set[str], study: Reply) -> Reply:
    """With only the labels that are `wanted`."""
    return _Contents.of(documents, wanted).database(excerpt=True, study=study)


def catalogue(
    names: Sequence[Sequence[str]], documents: Iterable[Document], values: Values
) -> Reply:
    """A database against which formulas are checked, so that its warnings are the collection's.

    It has the documents' covariates and findings, but not their events. Made-up recordings give it
    the `names` of the labels, attributes and covariates; an attribute in `values` has just those.
    """
    labels, attributes, covariates = names
    contents = _Contents.of(documents, set())
    facts = {row[0]: row[5] for row in contents.rows if row[1] == "recording"}
    subjects = dict.fromkeys(row[0] for row in contents.rows)
    contents.rows = [(s, "recording", 0, 1, "left", facts.get(s, {})) for s in subjects]
    made_up = [("recording", dict.fromkeys(() if contents.rows else covariates, 0))]
    for label in labels:
        made_up.append((label, {name: 0 for name in attributes if (label, name) not in values}))
    made_up += [(label, {n: item}) for (label, n), seen in values.items() for item in seen.values()]
    for number, (label, items) in enumerate(made_up):
        contents.rows.append((f"made up for qel {number}", label, 0, 1, "left", items))
    return contents.database(excerpt=True)
