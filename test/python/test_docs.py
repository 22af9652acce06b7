import inspect
import re
import shutil
from pathlib import Path

import manual
import pytest
import qel


@pytest.mark.filterwarnings("ignore::qel.Note")
def test_the_examples_of_the_manual_run(cohort, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(cohort, "study.qeldb")
    Path("bids").mkdir()
    Path("bids/sub-1_task-sleep_events.tsv").write_text("onset\tduration\ttrial_type\n0\t30\t4\n")
    Path("ages.csv").write_text("subject,age\nsub-1,50\n")
    names = manual.run_examples(manual.LOCAL)
    assert 0 < len(names["cohort"]) < len(names["measures"])
    assert names["study"].query("REM and age >= 50")["subject"].tolist() == ["sub-1"]


def test_the_signatures_of_the_manual_are_true():
    rows = re.findall(r"^\| `(\w+)(\(.*?\))` \|", manual.LOCAL, re.MULTILINE)
    assert len(rows) == 11
    for method, shown in rows:
        names = {"FROM": 0, "TO": 1}
        exec(f"def shown{shown}: pass", names)
        actual = inspect.signature(getattr(qel.Database, method)).parameters
        for name, parameter in inspect.signature(names["shown"]).parameters.items():
            assert parameter.kind == actual[name].kind, (method, name)
