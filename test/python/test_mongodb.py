"""Over a real connection to SecantusDB, a server that speaks MongoDB's protocol, on 127.0.0.1."""

import copy
import pickle
import shutil

import manual
import pytest
import qel
import qel.mongodb
from pymongo import MongoClient, monitoring
from secantus import SecantusDBServer
from support import (
    QUESTIONS,
    VISITS,
    assert_same_answers,
    assert_sessions_meet,
    command,
    report_data,
)


class Traffic(monitoring.CommandListener):
    """Keeps the batches of documents that the server sends."""

    def __init__(self):
        self.batches = []

    def succeeded(self, event):
        if event.command_name == "find":
            self.batches.append(event.reply["cursor"]["firstBatch"])

    def started(self, event):
        pass

    failed = started


TRAFFIC = Traffic()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("mongodb"))
    with (
        SecantusDBServer(host="127.0.0.1", port=0, storage_path=folder) as running,
        MongoClient(running.uri, directConnection=True, event_listeners=[TRAFFIC]) as client,
    ):
        yield client.sleep


@pytest.fixture(scope="module")
def nights(server, study):
    qel.mongodb.write(qel.open(study), server.nights, batch=3)
    return server.nights


@pytest.mark.filterwarnings("ignore::qel.Warning")
def test_the_example_of_the_manual_runs(server, study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(study, "study.qeldb")
    host, port = server.client.address
    stand_ins = [
        ("mongodb://localhost", f"mongodb://{host}:{port}/?directConnection=true"),
        (".sleep.", ".manual."),
    ]
    manual.run_examples(manual.MONGODB, stand_ins)["nights"].database.client.close()
    assert command("export", "copy.qeldb").stdout == command("export", study).stdout


@pytest.mark.parametrize("question", QUESTIONS)
def test_answers_are_those_of_the_database(nights, study, question):
    assert_same_answers(qel.mongodb.open(nights, batch=2), qel.open(study), *question[:3])


def test_findings_are_those_of_the_database(nights, study):
    assert_same_answers(qel.mongodb.open(nights, batch=2), qel.open(study), "audit", [], {})


def test_sessions_meet_across_batches(server, tmp_path):
    (tmp_path / "visits.csv").write_text(VISITS)
    qel.mongodb.write(qel.open(tmp_path / "visits.csv"), server.visits)
    assert_sessions_meet(qel.mongodb.open(server.visits, batch=1))


def test_a_query_fetches_its_labels_in_batches(nights):
    database = qel.mongodb.open(nights, batch=3)
    TRAFFIC.batches.clear()
    assert database.query("eventually CA")["subject"].tolist() == ["a", "c"]
    assert [len(batch) for batch in TRAFFIC.batches] == [3, 1, 0] * 2  # first without events
    sent = [document for batch in TRAFFIC.batches for document in batch]
    assert {label for document in sent for label in document.get("events", {})} == {"CA"}


def test_a_document_is_a_plain_recording(nights):
    document = nights.find_one({"_id": "b"})
    assert document["events"]["OA"]["start"] == [{"exact": "1/3"}]
    assert document["events"]["OA"]["end"] == [20]
    assert document["recording"] == [[0, 40], [50, 90]]


def test_importing_gives_back_every_event(server, nights, study, cohort, tmp_path):
    qel.mongodb.open(nights, batch=3).save(tmp_path / "db")
    assert command("export", tmp_path / "db").stdout == command("export", study).stdout

    subjects = qel.open(cohort).table("end")["subject"]
    qel.open(cohort).save(tmp_path / "few")
    command("remove", tmp_path / "few", *subjects[10:])
    qel.mongodb.write(qel.open(tmp_path / "few"), server.generated)
    qel.mongodb.open(server.generated).save(tmp_path / "db")
    assert command("export", tmp_path / "db").stdout == command("export", tmp_path / "few").stdout


def test_a_subject_is_replaced_only_on_request(server, study):
    qel.mongodb.write(qel.open(study), server.twice)
    with pytest.raises(qel.Error, match="already in"):
        qel.mongodb.write(qel.open(study), server.twice)
    qel.mongodb.write(qel.open(study), server.twice, replace=True)
    assert len(qel.mongodb.open(server.twice)) == 4


def test_other_documents_are_refused(server, study):
    with pytest.raises(qel.Error, match="holds no recordings"):
        qel.mongodb.open(server.empty)
    qel.mongodb.write(qel.open(study), server.mixed)
    server.mixed.update_one({"_id": "c"}, {"$set": {"events.CA.end": [15]}})
    with pytest.raises(qel.Error, match="'c' is not a recording"):
        qel.mongodb.open(server.mixed).query("CA")
    server.mixed.insert_one({"_id": "stray"})
    with pytest.raises(qel.Error, match="'stray' is not a recording"):
        qel.mongodb.open(server.mixed).query("OA")


def test_a_collection_has_no_command_and_no_pickle(nights, tmp_path):
    database = copy.deepcopy(qel.mongodb.open(nights))
    assert report_data(database, tmp_path)["command"] == ""
    with pytest.raises(TypeError, match="can be pickled"):
        pickle.dumps(database)


def test_a_path_is_not_a_database(nights, study):
    with pytest.raises(TypeError, match=r"what qel\.open gives, not a str"):
        qel.mongodb.write(str(study), nights)
