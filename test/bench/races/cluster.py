"""An import of NSRR XML files by two Dask workers, beside the same import by one."""

import csv
import shutil
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

from distributed import Client, LocalCluster
from exports import export, write_nsrr
from harness import Bench, check_equal, execute, in_turns, timed
from page import paragraphs, table, target, targets

SCALE = 10


def time_import(workers: int, files: Path, output: Path) -> float:
    import qel.cluster

    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore", qel.Warning)

        def once() -> float:
            shutil.rmtree(output, ignore_errors=True)
            return timed(partial(qel.cluster.import_files, client, files, output), 1)[0]

        once()  # loads the package on each worker
        return in_turns(3, once)[0]


def run(bench: Bench) -> str:
    sys.path.insert(0, str(bench.build / "python"))
    files = bench.data / f"x{SCALE}-nsrr"
    with tempfile.TemporaryDirectory(dir=bench.data) as folder:
        scratch = Path(folder)
        if not files.exists():
            with export(bench, bench.cohort(SCALE), scratch / "events.csv").open() as events:
                write_nsrr(csv.DictReader(events), scratch / "xml")
            (scratch / "xml").rename(files)
        clusters = (partial(time_import, n, files, scratch / f"{n}.qeldb") for n in (1, 2))
        one, two = in_turns(5, *clusters)
        exports = (hash(execute([bench.qel, "export", scratch / f"{n}.qeldb"])) for n in (1, 2))
        check_equal("cluster", *exports)
    return paragraphs(
        table(["Files", "One worker (ms)", "Two workers (ms)"], [[515 * SCALE, one, two]]),
        targets(target("Two workers beside one", one / two, least=1.6)),
    )
