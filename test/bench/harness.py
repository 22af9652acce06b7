"""What every race uses: cohorts, timers and the check that answers agree."""

import json
import re
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parents[2]

T = TypeVar("T")
Command = Sequence[str | Path]
# Mixes the runs of short heats, so that a slow spell falls on all alike.
MIXED = ["--benchmark_enable_random_interleaving=true"]


class DisagreementError(Exception):
    """Two contenders gave different answers."""


@dataclass(frozen=True)
class Result:
    """A median time, and the answer: how many results, and a sum over them."""

    ms: float
    answer: tuple[int, ...]


def check_equal(heat: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise DisagreementError(f"{heat}: the answer {ours} differs from {theirs}")


def timed(work: Callable[[], T], runs: int = 5, seconds: float = 2) -> tuple[float, T]:
    """The median milliseconds of `runs` calls, or of fewer once they have taken `seconds`."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
        if len(times) == runs or sum(times) >= seconds:
            return 1000 * statistics.median_low(times), value


def in_turns(rounds: int, *contenders: Callable[[], float]) -> list[float]:
    """The median of what each measures. They take turns, so a slow spell falls on all alike."""
    measured = [[contender() for contender in contenders] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*measured, strict=True)]


def execute(command: Command, output: int = subprocess.PIPE) -> str:
    """Gives the standard output. Standard error shows only if the command fails."""
    done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout or ""


def time_process(command: Command, runs: int = 5, seconds: float = 2) -> float:
    """Milliseconds from start to exit, with the output thrown away."""
    return timed(lambda: execute(command, subprocess.DEVNULL), runs, seconds)[0]


def phases_of(command: Command, runs: int = 1) -> dict[str, float]:
    """The median milliseconds of each phase that `--timing` names."""
    times = defaultdict(list)
    for _ in range(runs):
        done = subprocess.run(
            [*command, "--timing"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
        )
        for phase, ms in re.findall(r"(\w+): ([0-9.]+) ms", done.stderr.decode()):
            times[phase].append(float(ms))
    return {phase: statistics.median(own) for phase, own in times.items()}


def peak_megabytes(command: Command) -> float:
    # A child's peak starts from its parent's size, so a small process does the measuring.
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(execute([sys.executable, "-c", measure, *command])) * 1024 / 1e6


@dataclass(frozen=True)
class Bench:
    build: Path
    data: Path
    full: bool

    @property
    def qel(self) -> Path:
        return self.build / "bin" / "qel"

    @property
    def program(self) -> Path:
        return self.build / "test" / "bench" / "qel_bench"

    @property
    def scales(self) -> list[int]:
        return [1, 10, 100, 1000] if self.full else [1, 10, 100]

    def cohort(self, scale: int) -> Path:
        path = self.data / f"x{scale}.qeldb"
        if not path.exists():
            execute([self.qel, "generate", "-o", path, "--scale", str(scale)])
        return path

    def native(
        self, race: str, repetitions: int = 5, seconds: float = 0.02, flags: Sequence[str] = ()
    ) -> dict[str, Result]:
        """Runs the Google Benchmark heats whose names start with the pattern `race`.

        The keys are HEAT/CONTENDER. A contender that did not fit in memory is left out.
        """
        command: Command = [
            self.program,
            "--size=full" if self.full else "--size=quick",
            f"--data={self.data}",
            f"--benchmark_filter=^{race}/",
            f"--benchmark_repetitions={repetitions}",
            f"--benchmark_min_time={seconds}",
            "--benchmark_format=json",
            *flags,
        ]
        try:
            entries = json.loads(execute(command))["benchmarks"]
        except RuntimeError as error:
            if "differs from" in str(error):
                raise DisagreementError(error) from error
            raise
        runs = defaultdict(list)
        for entry in entries:
            if entry["run_type"] == "iteration" and not entry.get("error_occurred"):
                name = entry["run_name"].removesuffix("/manual_time").removesuffix("/iterations:1")
                runs[name].append(entry)
        return {
            name: Result(
                statistics.median(entry["real_time"] for entry in repeats),
                tuple(map(int, repeats[0]["label"].split())),
            )
            for name, repeats in runs.items()
        }
