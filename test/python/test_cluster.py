"""On a real cluster of two processes, which listen on 127.0.0.1 only."""

import os
import signal
import sys
import warnings
from pathlib import Path

import manual
import pytest
import qel
import qel.cluster
from distributed import Client, LocalCluster, WorkerPlugin
from support import NIGHTS, QUESTIONS, VISITS, assert_same_answers, assert_sessions_meet, command

sys.path.append(str(Path(__file__).parents[1] / "lit" / "derive" / "Inputs"))
import edf


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path_factory.mktemp("dask"),
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def spread(client, tmp_path_factory):
    """The study, with a segment for each subject."""
    folder = tmp_path_factory.mktemp("spread")
    headings, *rows = NIGHTS.splitlines(keepends=True)
    for subject in "abcd":
        own = [row for row in rows if row.startswith(subject)]
        (folder / f"{subject}.csv").write_text("".join([headings, *own]))
    with pytest.warns(qel.Note, match="not recognised"):
        database = qel.cluster.import_files(client, folder, folder / "db")
    assert len(list((folder / "db").glob("*.qelseg"))) == 4
    return database


def export(path):
    return command("export", path).stdout


def kill_workers(client, operations, markers):
    """The first task of each operation dies with its work done, but not reported."""

    def call(name, fields):
        reply = qel._native.call(name, fields)
        if name in operations and not (markers / name).exists():
            (markers / name).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return reply

    class Saboteur(WorkerPlugin):
        def setup(self, worker):
            import qel.cluster

            qel.cluster.call = qel._sources.call = call

    client.register_plugin(Saboteur())


@pytest.mark.parametrize("question", QUESTIONS)
def test_answers_are_those_of_one_machine(spread, study, question):
    assert_same_answers(spread, qel.open(study), *question[:3])


def test_errors_come_back_from_workers(spread):
    with pytest.raises(qel.FormulaError, match="SPO2_DESAT"):
        spread.query("SPO2_DESTA")


def test_a_changed_database_is_refused(client, study, tmp_path):
    qel.open(study).save(tmp_path / "db")
    database = qel.cluster.open(client, tmp_path / "db")
    command("remove", tmp_path / "db", "a")
    with pytest.raises(qel.Error, match="has changed"):
        database.query("CA")


def test_shares_read_what_one_import_does(client, tmp_path):
    """Sample lists, BIDS tasks and covariates each tie files together."""
    inputs = tmp_path / "in"
    inputs.mkdir()
    for name in ("sub-1_task-sleep", "sub-1_task-nap", "sub-1_task-rest", "sub-2_task-nap"):
        (inputs / f"{name}_events.tsv").write_text(
            f"onset\tduration\ttrial_type\n0\t{len(name)}\tCA"
        )
    (inputs / "x.eannot").write_text("wake\nN2\n")
    (inputs / "all.lst").write_text(f"listed\t.\t{inputs / 'x.eannot'}\n")
    (tmp_path / "ages.csv").write_text("subject,age\nlisted,30\nsub-2,40\n")
    command("import", inputs, "-o", tmp_path / "one", "--covariates", tmp_path / "ages.csv")
    with pytest.warns(qel.Warning) as caught:
        qel.cluster.import_files(
            client, inputs, tmp_path / "many", covariates=tmp_path / "ages.csv"
        )
    assert export(tmp_path / "many") == export(tmp_path / "one")
    assert not [each for each in caught if "match no recording" in str(each.message)]


def test_a_table_named_as_one_night_loses_no_subject(client, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a-nsrr.xml").write_text("subject,label,start,end\na,CA,0,1\nb,CA,0,1\n")
    (tmp_path / "in" / "b.eannot").write_text("N2\n")
    database = qel.cluster.import_files(client, tmp_path / "in", tmp_path / "db")
    assert database.query("CA")["subject"].tolist() == ["a", "b"]
    assert database.query("CA and N2")["subject"].tolist() == ["b"]


def test_a_failed_import_changes_nothing(client, study, tmp_path):
    qel.open(study).save(tmp_path / "db")
    (tmp_path / "in").mkdir()
    for name, end in (("good", 1), ("wrong", -1)):
        (tmp_path / "in" / f"{name}.csv").write_text(f"label,start,end\nCA,0,{end}\n")
    with pytest.raises(qel.Error, match=r"wrong\.csv:2"):
        qel.cluster.import_files(client, tmp_path / "in", tmp_path / "db", append=True)
    assert export(tmp_path / "db") == export(study)
    with pytest.warns(qel.Warning, match=r"skipped .*wrong\.csv:2"):
        grown = qel.cluster.import_files(
            client, tmp_path / "in", tmp_path / "db", append=True, skip_bad=True
        )
    assert grown.query("CA")["subject"].tolist() == ["good"]


def test_derive_gives_what_the_command_does(client, study, tmp_path):
    (tmp_path / "edfs").mkdir()
    for name, level in (("a", 97), ("b", 90), ("new", 96)):
        edf.write(tmp_path / "edfs" / f"{name}.edf", [edf.Signal("SpO2", 1, [level] * 60)])
    (tmp_path / "edfs" / "broken.edf").write_text("0")
    for name in ("one", "many"):
        qel.open(study).save(tmp_path / name)
    flags = ["--labels", "SPO2_ABOVE_94", "--skip-bad"]
    for one, many in (("one", "many"), ("one", "many"), ("fresh-one", "fresh-many")):
        command("derive", tmp_path / one, tmp_path / "edfs", *flags)
        with pytest.warns(qel.Warning):
            qel.cluster.derive(
                client, tmp_path / many, tmp_path / "edfs", labels="SPO2_ABOVE_94", skip_bad=True
            )
        assert export(tmp_path / many) == export(tmp_path / one)
        # The next round must take this label away from `a`.
        edf.write(tmp_path / "edfs" / "a.edf", [edf.Signal("SpO2", 1, [90] * 60)])


@pytest.mark.filterwarnings("ignore::qel.Note")
def test_the_example_of_the_manual_runs(client, tmp_path):
    (tmp_path / "annotations").mkdir()
    (tmp_path / "annotations" / "a.csv").write_text("label,start,end\nCA,130,150\n")
    (tmp_path / "subjects.csv").write_text("subject,age\na,50\n")
    (tmp_path / "edfs").mkdir()
    breathing = [edf.Signal(name, 1, [0, 1] * 90) for name in ("Airflow", "Chest", "Abdomen")]
    oxygen = edf.Signal("SpO2", 1, [97] * 140 + [92] * 40)
    edf.write(tmp_path / "edfs" / "a.edf", [*breathing, oxygen])
    stand_ins = [('Client("tcp://scheduler:8786")', "Client.current()"), ("/data", str(tmp_path))]
    with client.as_current():
        study = manual.run_examples(manual.CLUSTERS, stand_ins)["study"]
    assert study.count("age == 50 and eventually (CA and SPO2_DROP_3)") == 1


def test_workers_measure_the_stored_events(client, tmp_path):
    (tmp_path / "edfs").mkdir()
    for name, level in (("a", 97), ("b", 90)):
        edf.write(tmp_path / "edfs" / f"{name}.edf", [edf.Signal("SpO2", 1, [level] * 60)])
    (tmp_path / "events.csv").write_text("subject,label,start,end\na,OA,5,20\nb,OA,5,20\n")
    rules = tmp_path / "rules"
    rules.write_text('channel spo2 = "SpO2"; attribute low of OA = min(spo2);')
    command("import", tmp_path / "events.csv", "-o", tmp_path / "db")
    database = qel.cluster.derive(client, tmp_path / "db", tmp_path / "edfs", rules=rules)
    assert database.query("eventually (OA where low == 90)")["subject"].tolist() == ["b"]


def test_a_killed_worker_loses_and_doubles_nothing(client, cohort, tmp_path):
    command("export", cohort, "--format", "annot", "-o", tmp_path / "in")
    command("import", tmp_path / "in", "-o", tmp_path / "one")
    kill_workers(client, ("import_share", "ask"), tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qel.Warning)
        database = qel.cluster.import_files(client, tmp_path / "in", tmp_path / "many")
    assert export(tmp_path / "many") == export(tmp_path / "one")
    assert_same_answers(database, qel.open(tmp_path / "one"), "intervals", ["CA"], {})
    left = {path.name for path in tmp_path.iterdir()}
    assert left == {"in", "one", "many", "import_share", "ask"}


def test_sessions_meet_across_workers(client, tmp_path):
    headings, *rows = VISITS.splitlines(keepends=True)
    for subject in "abc":
        own = [row for row in rows if row.startswith(subject)]
        (tmp_path / f"{subject}.csv").write_text("".join([headings, *own]))
    database = qel.cluster.import_files(client, tmp_path, tmp_path / "db")
    assert len(list((tmp_path / "db").glob("*.qelseg"))) > 1
    assert_sessions_meet(database)
