import copy
import gc
import pickle
import shutil

import pytest
import qel
from support import command


@pytest.mark.filterwarnings("ignore::qel.Note")
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
@pytest.mark.parametrize("name", ["study.qeldb", "nights.csv"])
def test_a_copy_outlives_the_original(study, duplicate, name):
    database = duplicate(qel.open(study.with_name(name)))
    gc.collect()
    assert database.labels == qel.open(study).labels


def test_a_stored_database_pickles_with_its_settings(study, tmp_path, monkeypatch):
    monkeypatch.chdir(study.parent)
    pickled = pickle.dumps(qel.open(study.name).using(max_witnesses=1))
    monkeypatch.chdir(tmp_path)
    with pytest.warns(qel.Note, match="cap on witnesses"):
        found = pickle.loads(pickled).witnesses("eventually (CA or N3)", all=True)
    assert found["subject"].tolist() == ["a", "c"]


def test_a_changed_database_does_not_unpickle(study, tmp_path):
    shutil.copytree(study, tmp_path / "db")
    pickled = pickle.dumps(qel.open(tmp_path / "db"))
    command("remove", tmp_path / "db", "a")
    with pytest.raises(qel.Error, match="has changed"):
        pickle.loads(pickled)


@pytest.mark.filterwarnings("ignore::qel.Note")
def test_recordings_in_memory_do_not_pickle(study):
    with pytest.raises(TypeError, match=r"save\(\) this one"):
        pickle.dumps(qel.open(study.with_name("nights.csv")))
