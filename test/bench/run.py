"""Runs the races in test/bench/races, and rewrites their parts of docs/internals/performance.md.

A race is a file there with `def run(bench: Bench) -> str`. It gives the Markdown that goes between
`<!-- NAME -->` and `<!-- /NAME -->` on the page, and raises DisagreementError if answers differ.
"""

import argparse
import importlib
import sys
import time
from pathlib import Path

from harness import ROOT, Bench, DisagreementError
from page import describe_machine, replace_section

# It may push the cohorts out of the page cache.
LAST_RACE = "lists"


def known_races() -> list[str]:
    names = (file.stem for file in (Path(__file__).parent / "races").glob("*.py"))
    return sorted(names, key=lambda name: (name == LAST_RACE, name))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/dev bench", description=__doc__.splitlines()[0])
    parser.add_argument("races", nargs="*", metavar="RACE", help=", ".join(known_races()))
    parser.add_argument(
        "--quick", action="store_true", help="stop at scale 100, and leave the page as it is"
    )
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    parser.add_argument(
        "--data", type=Path, default=ROOT / "build" / "bench", help="where cohorts are kept"
    )
    arguments = parser.parse_args()
    for name in set(arguments.races) - set(known_races()):
        parser.error(f"there is no race '{name}'; choose from {', '.join(known_races())}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    bench = Bench(arguments.build.resolve(), arguments.data.resolve(), full=not arguments.quick)
    bench.data.mkdir(parents=True, exist_ok=True)
    status = 0
    for name in arguments.races or known_races():
        start = time.monotonic()
        try:
            text = importlib.import_module(f"races.{name}").run(bench)
            print(f"## {name} ({time.monotonic() - start:.0f} s)\n\n{text}\n", flush=True)
            if bench.full:
                replace_section(name, f"{text}\n\n{describe_machine()}")
        except (DisagreementError, RuntimeError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
