"""Writes the notices of the third-party code in a build, from Debian's copyright files.

That code is whatever Ninja saw go in: headers, static libraries and the editor's scripts. A wheel
also bundles the shared libraries that its own library needs.
"""

import argparse
import re
import subprocess
import sys
import zipfile
from pathlib import Path

# The C and C++ libraries: no package bundles them, and their headers ask for no notice.
TOOLCHAIN = re.compile(r"libc6.*|linux-libc-dev|lib(stdc\+\+|gcc).*|libclang-common.*")
# If one of these is not found, then finding is broken.
EXPECTED = ("llvm", "boost", "cli11", "codemirror", "fmt", "pugixml", "tbb", "toml", "xxhash")
RULE = "=" * 79


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def built_in(build: Path) -> set[Path]:
    names = re.findall(r"^ +(/.*)", output_of("ninja", "-C", build, "-t", "deps"), re.MULTILINE)
    rules = (build / "build.ninja").read_text("utf-8")
    names += re.findall(r"(?<= )/\S+\.(?:a|js|css)(?=\s)", rules)
    files = {Path(name).resolve() for name in set(names)}
    return {file for file in files if not file.is_relative_to(build.resolve().parent)}


def needed_by(library: Path) -> set[Path]:
    return {Path(name).resolve() for name in re.findall(r"=> (/\S+)", output_of("ldd", library))}


def packages_of(files: set[Path]) -> set[str]:
    # Where /lib is a link to /usr/lib, dpkg may know a file by either name.
    names = {file: {str(file), str(file).removeprefix("/usr")} for file in files}
    search = ["dpkg-query", "--search", *sorted(set().union(*names.values()))]
    answer = subprocess.run(search, capture_output=True, text=True).stdout
    owners = re.findall(r"^([^:, ]+)\S*(?:, \S+)*: (/.*)", answer, re.MULTILINE)
    owned = {name for _, name in owners}
    if strays := sorted(str(file) for file in files if not names[file] & owned):
        sys.exit(f"no Debian package has {strays[0]}, so its licence is unknown")
    return {package for package, _ in owners if not TOOLCHAIN.fullmatch(package)}


def notices_of(packages: set[str]) -> str:
    for word in EXPECTED:
        if not any(word in package for package in packages):
            sys.exit(f"found no package of {word} among: {' '.join(sorted(packages))}")
    sharers: dict[str, list[str]] = {}
    for package in sorted(packages):
        text = Path("/usr/share/doc", package, "copyright").read_text("utf-8", "replace")
        sharers.setdefault(text, []).append(package)
    sections = {", ".join(names): text for text, names in sharers.items()}
    # A copyright file only refers to the common licences, which other systems do not have.
    for licence in sorted(Path("/usr/share/common-licenses").iterdir()):
        if any(re.search(rf"{re.escape(str(licence))}(?![.-]?\w)", text) for text in sharers):
            sections[str(licence)] = licence.read_text("utf-8")
    heading = "qel contains code of the Debian packages below, under their own terms.\n"
    return heading + "".join(f"\n{RULE}\n{n}\n{RULE}\n\n{text}" for n, text in sections.items())


def add_to_wheel(wheel: Path, text: str) -> None:
    """Leaves the wheel's RECORD out of date; auditwheel writes it again."""
    with zipfile.ZipFile(wheel, "a", zipfile.ZIP_DEFLATED) as archive:
        metadata = next(name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        entry = zipfile.ZipInfo(metadata.removesuffix("METADATA") + "licenses/THIRD-PARTY")
        entry.external_attr = 0o100644 << 16
        archive.writestr(entry, text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build folder, just inside the source")
    parser.add_argument("output", type=Path, help="a text file to write, or a wheel to add to")
    args = parser.parse_args()
    files = built_in(args.build)
    if args.output.suffix == ".whl":
        files |= needed_by(args.build / "python/qel/libqel_python.so")
        add_to_wheel(args.output, notices_of(packages_of(files)))
    else:
        args.output.write_text(notices_of(packages_of(files)), "utf-8")


if __name__ == "__main__":
    main()
