"""Writes the tutorial's made-up study into the folder `nsrr`, laid out as the NSRR's are.

The nights are the first of qel's synthetic cohort. Two faults are planted for the audit to find:
some nights call their hypopneas "Unsure", and some subjects have -9 for a missing BMI.
"""

import csv
import itertools
import subprocess
import tempfile
from decimal import Decimal
from pathlib import Path

NIGHTS = 120
CONCEPTS = {
    "recording": "Recording Start Time",
    "WAKE": "Wake|0",
    "N1": "Stage 1 sleep|1",
    "N2": "Stage 2 sleep|2",
    "N3": "Stage 3 sleep|3",
    "REM": "REM sleep|5",
    "OA": "Obstructive apnea|Obstructive Apnea",
    "CA": "Central apnea|Central Apnea",
    "MA": "Mixed apnea|Mixed Apnea",
    "HYPOP": "Hypopnea|Hypopnea",
    "SPO2_DESAT": "SpO2 desaturation|SpO2 desaturation",
    "AROUSAL": "ASDA arousal|Arousal (ASDA)",
}

Row = dict[str, str]


def synthetic_nights() -> list[list[Row]]:
    with tempfile.TemporaryDirectory() as folder:
        database = Path(folder) / "synthetic.qeldb"
        subprocess.run(["qel", "generate", "-o", database], check=True, capture_output=True)
        table = subprocess.check_output(["qel", "export", database], text=True)
    nights = itertools.groupby(csv.DictReader(table.splitlines()), lambda row: row["subject"])
    return [list(rows) for _, rows in itertools.islice(nights, NIGHTS)]


def scored_event(row: Row, concept: str) -> str:
    elements = {
        "EventConcept": concept,
        "Start": row["start"],
        "Duration": str(Decimal(row["end"]) - Decimal(row["start"])),
        "ClockTime": row["recording_start"] and f"00.00.00 {row['recording_start'][-8:]}",
        "SpO2Nadir": row["nadir"],
        "SpO2Baseline": row["baseline"],
    }
    inside = "".join(f"  <{tag}>{text}</{tag}>\n" for tag, text in elements.items() if text)
    return f"<ScoredEvent>\n{inside}</ScoredEvent>\n"


def annotations(night: list[Row], concepts: dict[str, str]) -> str:
    events = (
        scored_event(row, concepts[row["label"]]) for row in night if row["label"] in concepts
    )
    return f"<PSGAnnotation>\n<ScoredEvents>\n{''.join(events)}</ScoredEvents>\n</PSGAnnotation>\n"


def main() -> None:
    folder = Path("nsrr/annotations")
    folder.mkdir(parents=True)
    covariates = ["nsrrid,age,sex,bmi\n"]
    for number, night in enumerate(synthetic_nights(), 1):
        nsrrid = 1000 + number
        concepts = CONCEPTS | ({"HYPOP": "Unsure|Unsure"} if number % 4 == 0 else {})
        (folder / f"demo-{nsrrid}-nsrr.xml").write_text(annotations(night, concepts))
        subject = next(row for row in night if row["label"] == "recording")
        bmi = -9 if number % 15 == 0 else 20 + number * 37 % 160 / 10
        covariates.append(f"{nsrrid},{subject['age']},{subject['sex']},{bmi:g}\n")
    Path("nsrr/dataset.csv").write_text("".join(covariates))


if __name__ == "__main__":
    main()
