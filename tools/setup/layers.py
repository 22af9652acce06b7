"""Checks that includes between folders run only the way that a table allows."""

import argparse
import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Arrows = dict[str, set[str]]


def read_table(table: Path) -> tuple[Arrows, Arrows]:
    """For each folder: all the folders that it may use, and the libraries that it names."""
    folders: Arrows = {}
    libraries: Arrows = {}
    for line in table.read_text("utf-8").splitlines():
        if words := line.partition("#")[0].split():
            folder = words[0].removesuffix(":")
            folders[folder] = {word for word in words[1:] if word[0] != "<"}
            libraries[folder] = {word[1:-1] for word in words[1:] if word[0] == "<"}
    try:
        for folder in list(TopologicalSorter(folders).static_order()):
            if folder not in folders:
                sys.exit(f"{table}: {folder} has no line of its own")
            folders[folder] = folders[folder].union(*(folders[used] for used in folders[folder]))
    except CycleError as error:
        sys.exit(f"{table}: a cycle: {' -> '.join(reversed(error.args[1]))}")
    return folders, libraries


def faults(root: Path, folders: Arrows, libraries: Arrows) -> Iterator[str]:
    def folder_of(file: Path) -> str | None:
        return next((str(p) for p in file.relative_to(root).parents if str(p) in folders), None)

    confined = tuple(set().union(*libraries.values()))
    tops = {folder.split("/")[0] for folder in folders}
    for file in sorted(f for top in tops for f in (root / top).rglob("*")):
        if file.suffix not in (".cpp", ".c", ".h"):
            continue
        shown, own = file.relative_to(root), folder_of(file)
        if own is None:
            yield f"{shown}: its folder is not in the table"
            continue
        for number, line in enumerate(file.read_text("utf-8").splitlines(), 1):
            if not (include := re.match(r'\s*#\s*include\s*["<]([^">]+)', line)):
                continue
            name = include[1]
            if found := [p for p in (file.parent / name, root / name) if p.is_file()]:
                allowed = folder_of(found[0].resolve()) in folders[own] | {own}
            else:
                allowed = not name.startswith(confined) or name.startswith(tuple(libraries[own]))
            if not allowed:
                yield f"{shown}:{number}: {own} may not include {name}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="its folders are named from the current one")
    found = list(faults(Path.cwd(), *read_table(parser.parse_args().table)))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
