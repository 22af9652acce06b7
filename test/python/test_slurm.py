import os

import dask
import manual
import qel
import qel.cluster

# A job's number is that of its process group.
COMMANDS = {
    "sbatch": 'setsid bash -c "$(cat "$1")" >/dev/null 2>&1 &\necho "Submitted batch job $!"',
    "scancel": 'kill -- "-$1"',
}


def test_the_manual_starts_workers_through_slurm(cohort, tmp_path, monkeypatch):
    for name, script in COMMANDS.items():
        (tmp_path / name).write_text(f"#!/bin/bash\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    local = {
        "jobqueue.slurm.scheduler-options": {"host": "127.0.0.1", "dashboard_address": None},
        "jobqueue.slurm.worker-extra-args": ["--host", "127.0.0.1", "--no-dashboard"],
    }
    smaller = [("cores=8", "cores=1"), ("jobs=10", "jobs=1"), ("workers(10)", "workers(1, 120)")]
    with dask.config.set(local):
        names = manual.run_examples(manual.SLURM, smaller)
        with names["cluster"], names["client"] as client:
            found = qel.cluster.open(client, cohort).count("eventually (CA and N3)")
    assert found == qel.open(cohort).count("eventually (CA and N3)") > 0
