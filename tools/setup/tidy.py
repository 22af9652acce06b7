"""Runs clang-tidy on the translation units of a build, several joined into one.

Most of clang-tidy's time goes on the system's headers, once for each unit that it is given. Units
that define names in different namespaces cannot clash, so those are joined.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Larger batches would save little more, and would leave cores idle at the end.
MOST_BYTES_IN_A_BATCH = 450_000


@dataclass
class Unit:
    file: Path
    command: list[str]  # without its input and output
    files: set[Path]  # the project's files that it reaches
    size: int  # of the .cpp files among them
    namespaces: set[str]  # that those define names in; "" is the global one

    @property
    def name(self) -> str:
        return re.sub(r".*/CMakeFiles/(.*)\.dir/.*", r"\1", str(self.file.relative_to(ROOT)))


def files_of(unit: Path) -> set[Path]:
    found, waiting = {unit}, [unit]
    while waiting:
        file = waiting.pop()
        for name in re.findall(r'^#include "(.+)"', file.read_text("utf-8"), re.MULTILINE):
            new = {p for p in (ROOT / name, file.parent / name) if p.is_file()} - found
            found |= new
            waiting += new
    return found


def namespaces_of(source: str) -> set[str]:
    found = set(re.findall(r"^namespace (qel\S*) {", source, re.MULTILINE))
    is_global = not found or re.search(r"^int main\(|int LLVMFuzzer", source, re.MULTILINE)
    return found | {""} if is_global else found


def read_units(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text("utf-8")):
        file, command = Path(entry["file"]), shlex.split(entry["command"])
        if file.is_file():
            files = files_of(file)
            sources = [source.read_text("utf-8") for source in files if source.suffix == ".cpp"]
            namespaces = set().union(*map(namespaces_of, sources))
            size = sum(map(len, sources))
            units.append(Unit(file, command[: command.index("-o")], files, size, namespaces))
    return units


def choose_units(units: list[Unit], wanted: set[Path]) -> list[Unit]:
    """The units that hold the wanted .cpp files, and enough others to reach the wanted headers."""
    chosen = [unit for unit in units if any(f.suffix == ".cpp" for f in unit.files & wanted)]
    left = wanted.difference(*(unit.files for unit in chosen))
    for unit in units:
        if unit.files & left:
            chosen.append(unit)
            left -= unit.files
    if left:
        sys.exit(f"no target compiles or includes: {' '.join(sorted(map(str, left)))}")
    return chosen


def size_of(batch: list[Unit]) -> int:
    return sum(unit.size for unit in batch)


def form_batches(units: list[Unit]) -> list[list[Unit]]:
    """The largest come first, so that all cores finish together."""
    batches: list[list[Unit]] = []
    for unit in units:
        for batch in batches:
            clashes = any(unit.namespaces & other.namespaces for other in batch)
            if not clashes and size_of(batch) + unit.size <= MOST_BYTES_IN_A_BATCH:
                batch.append(unit)
                break
        else:
            batches.append([unit])
    return sorted(batches, key=size_of, reverse=True)


def join(batch: list[Unit], file: Path) -> list[str]:
    """Writes the batch as one file, and gives the flags to parse it with."""
    file.write_text("".join(f'#include "{unit.file}"\n' for unit in batch), "utf-8")
    flags: list[str] = []
    for unit in batch:
        words = iter(unit.command[1:])
        for word in words:
            flag = word + next(words) if word == "-isystem" else word
            if flag.startswith(("-D", "-I", "-isystem", "-std=")) and flag not in flags:
                flags.append(flag)
    return flags


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clang_tidy")
    parser.add_argument("build", type=Path)
    parser.add_argument("jobs", type=int)
    parser.add_argument("folders", nargs="+")
    args = parser.parse_args()
    folders = [ROOT / folder for folder in args.folders]
    wanted = {f for folder in folders for f in folder.rglob("*") if f.suffix in (".cpp", ".h")}
    shown = "|".join(re.escape(f"{folder}/") for folder in folders)

    def tidy(batch: list[Unit]) -> bool:
        start = time.monotonic()
        file = args.build.resolve() / f"tidy-{batch[0].name.replace('/', '-')}.cxx"
        command = [args.clang_tidy, "--quiet", f"--header-filter=^({shown})", file, "--"]
        command += join(batch, file)
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        faults = done.stdout + done.stderr if done.returncode else ""
        names = " ".join(unit.name for unit in batch)
        if len(batch) > 1 and "[clang-diagnostic-error]" in faults:
            print(f"clang-tidy takes these one by one, as they do not compile together: {names}")
            verdicts = [tidy([unit]) for unit in batch]
            return all(verdicts)
        print(f"{faults}clang-tidy {names}: {time.monotonic() - start:.0f} s", flush=True)
        return done.returncode == 0

    batches = form_batches(choose_units(read_units(args.build), wanted))
    with ThreadPoolExecutor(args.jobs) as pool:
        return 0 if all(list(pool.map(tidy, batches))) else 1


if __name__ == "__main__":
    sys.exit(main())
