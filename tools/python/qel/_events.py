"""Events from DataFrames and MNE annotations."""

import math
import numbers
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from qel._arguments import exact_text
from qel._columns import Column, Texts, fields_of
from qel._errors import Error, warn_of
from qel._native import Reply, call
from qel._roles import Roles, find_roles

LONE_SUBJECT = "1"
_NO_SUBJECT = (
    "warning: no column is known as the subject, so all the events are one recording;"
    " name one with columns={'subject': HEADING}"
)

_SATURATION = ("nadir", "baseline", "drop")
_ATTRIBUTE_ROLES = ("channel", "text", *_SATURATION)


def _spelled(value: object, zoned: bool) -> tuple[str, float]:
    """A dictionary entry: the text, and NaN unless that is a number."""
    if isinstance(value, bool | np.bool_):
        return str(int(value)), 0
    if isinstance(value, timedelta | Fraction):
        exact = Fraction(exact_text(value))
        return f"{exact.numerator}/{exact.denominator}", 0
    if isinstance(value, datetime):
        return (value if zoned else value.replace(tzinfo=None)).isoformat(), math.nan
    return str(value), 0 if isinstance(value, numbers.Real | Decimal) else math.nan


def coded(heading: str, items: Any, zoned: bool = False) -> Column:
    codes, distinct = pd.factorize(pd.Series(items))
    # A NumPy float32 prints as it was typed; Python's float of it would not.
    values = distinct.to_numpy() if distinct.dtype.kind == "f" else distinct
    entries = [_spelled(value, zoned) for value in values]
    texts, marks = Texts.of(text for text, _ in entries), [mark for _, mark in entries]
    return Column(heading, "value", codes.astype(np.int32), texts, np.array(marks, np.float64))


def _column(heading: str, items: "pd.Series[Any]", zoned: bool = False) -> Column:
    if items.dtype == np.float64:
        return Column(heading, "time", items.to_numpy())
    return coded(heading, items, zoned)


def _subjects(items: "pd.Series[Any]") -> Column:
    """Sorted, as an import sorts them."""
    column = coded("subject", items)
    texts = column.texts.tolist()
    if items.dtype.kind == "f":  # whole numbers, in a column that once had a gap
        texts = [text.removesuffix(".0") for text in texts]
    places = {text: place for place, text in enumerate(sorted(set(texts)))}
    column.texts = Texts.of(places)
    column.data = np.array([*map(places.get, texts), -1], np.int32)[column.data]
    return column


def _by_session(subjects: "pd.Series[Any]", sessions: "pd.Series[Any]") -> "pd.Series[Any]":
    """As in an import, a subject with one night keeps its name."""
    people, nights = (
        items.reset_index(drop=True).astype("string").str.removesuffix(".0")
        for items in (subjects, sessions)
    )
    apart = nights.groupby(people).transform("nunique").gt(1).fillna(False) & nights.notna()
    named: pd.Series[Any] = people.mask(apart, people + "_ses-" + nights.str.removeprefix("ses-"))
    return named


def _with_subject_column(frame: pd.DataFrame) -> pd.DataFrame:
    indexed = "subject" in frame.index.names and "subject" not in frame.columns
    return frame.reset_index("subject") if indexed else frame


def _event_roles(frame: pd.DataFrame, chosen: Mapping[str, str], strict: bool) -> Roles:
    roles = find_roles(frame, chosen)
    found = roles.columns
    for role in ("label", "start", "duration" if "duration" in found else "end"):
        if role not in found:
            raise Error(
                f"no column is known as the {role}; name it with columns={{'{role}': HEADING}}"
                f" (the headings are: {', '.join(map(str, frame.columns))})"
            )
    if roles.subject_doubtful and frame[found["subject"]].is_unique:
        roles.others.append(found.pop("subject"))
    if "subject" not in {*found, *chosen} and (roles.others or any(frame.index.names)):
        warn_of([_NO_SUBJECT], strict)
    return roles


def _attributes(frame: pd.DataFrame, roles: Roles) -> list[Column]:
    named = {name: role for role, name in roles.columns.items() if role in _ATTRIBUTE_ROLES}
    columns = []
    for place, name in enumerate(frame.columns, 1):
        items = frame[roles.twins.get(name, name)]
        if name in named:
            if named[name] == "channel" and items.dtype == object:
                items = items.map(_channel_names)
            columns.append(_column(named[name], items))
        # A column that gives a standard attribute keeps its own name too.
        if name in roles.others or named.get(name, name) != name:
            heading = str(name).removeprefix("attribute.")
            taken = heading in named.values()
            columns.append(_column(f"{heading}_{place}" if taken else heading, items))
    return columns


def _channel_names(item: Any) -> Any:
    """MNE gives a tuple of them."""
    return (",".join(map(str, item)) or None) if isinstance(item, tuple | list) else item


def _frame_fields(
    frame: pd.DataFrame, chosen: Mapping[str, str], strict: bool
) -> dict[str, object]:
    if frame.empty:
        raise Error("there are no events")
    frame = _with_subject_column(frame)
    roles = _event_roles(frame, chosen, strict)
    found = roles.columns

    def items(role: str, otherwise: str = "") -> "pd.Series[Any]":
        if role not in found:
            return pd.Series(otherwise, frame.index)
        column: pd.Series[Any] = frame[roles.twins.get(found[role], found[role])]
        return column

    def unit_heading(role: str) -> str | None:
        """A heading may give a unit, as in "Start (ms)", but a timedelta has its own."""
        return None if items(role).dtype.kind == "m" else str(found[role])

    extent = "end" if "end" in found else "duration"
    subjects = items("subject", LONE_SUBJECT)
    columns = [
        _subjects(_by_session(subjects, items("session")) if "session" in found else subjects),
        coded("label", items("label")),
        _column("start", items("start"), zoned=True),
        _column(extent, items(extent), zoned=True),
        coded("closed", items("closed")),
        *_attributes(frame, roles),
    ]
    return {
        **fields_of(columns),
        "label_heading": None if "label" in chosen else str(found["label"]),
        "start_heading": unit_heading("start"),
        "extent_heading": unit_heading(extent),
        "saturation": any(role in found for role in _SATURATION),
    }


def _annotation_frame(source: Any) -> pd.DataFrame:
    """Of an mne.Annotations, or of a Raw, which also tells its length and where it starts."""
    raw = source if hasattr(source, "annotations") else None
    annotations = source if raw is None else raw.annotations
    if not hasattr(annotations, "orig_time"):
        raise TypeError(f"events come from a DataFrame or from MNE, not a {type(source).__name__}")
    first = 0.0 if raw is None else float(raw.first_time)
    frame = pd.DataFrame(
        {
            "label": list(annotations.description),
            "start": annotations.onset - first,
            "duration": annotations.duration,
            "channel": [_channel_names(names) for names in annotations.ch_names],
        }
    )
    origin = annotations.orig_time
    if raw is None and (origin is None or frame.empty):
        return frame
    last = (frame["start"] + frame["duration"]).max()
    extent = {
        "label": "recording",
        "start": 0.0,
        "duration": last if raw is None else raw.n_times / raw.info["sfreq"],
        "recording_start": origin and (origin + timedelta(seconds=first)),
    }
    return pd.concat([frame, pd.DataFrame([extent])] if len(frame) else [pd.DataFrame([extent])])


def _refuse_many_subjects(subject: object, frame: pd.DataFrame) -> None:
    frame = _with_subject_column(frame)
    roles = find_roles(frame, {})
    heading = roles.columns.get("subject")
    if heading is not None and not roles.subject_doubtful and frame[heading].nunique() > 1:
        raise Error(
            f"the events of subject '{subject}' have several subjects in their column '{heading}';"
            " open that frame by itself, or drop the column"
        )


def _as_frame(source: object) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if not isinstance(source, Mapping):
        return _annotation_frame(source).assign(subject=LONE_SUBJECT)
    frames = []
    for subject, events in source.items():
        frame = _as_frame(events)
        if frame.empty:
            raise Error(f"subject '{subject}' has no events, and nothing states its length")
        _refuse_many_subjects(subject, frame)
        frames.append(frame.assign(subject=str(subject)))
    return pd.concat(frames) if frames else pd.DataFrame()


def read(source: object, chosen: Mapping[str, str], flags: Sequence[str], strict: bool) -> Reply:
    fields = _frame_fields(_as_frame(source), chosen, strict)
    return call("read_events", {**fields, "flag": list(flags)})
