"""Runs the examples of Markdown pages, by the convention in docs/internals/development.md.

usage: examples.py SCRATCH PAGE...
"""

import contextlib
import os
import pty
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import textwrap
import tty
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PART = re.compile(
    r"^<!-- setup: (?P<setup>.*?) -->$"
    r"|^(?P<indent> *)```(?P<language>\w*)(?: file=(?P<file>\S+))?\n(?P<text>.*?)^(?P=indent)```$",
    re.MULTILINE | re.DOTALL,
)
CALLS_QEL = re.compile(r"^(\$ )?(\S*/)?(qelc?|cc) ", re.MULTILINE)
SERVES = re.compile(r"(ssh .* \S+@\S+ )?(?P<command>qel serve .*\n)")
STUDY = "study.qeldb"
# A program that loads a sanitized runtime must be compiled as it was.
PRELUDE = 'cc() { command ${QEL_CC:-cc} "$@"; }\n'
INSTALL_R = """mkdir -p library
R CMD INSTALL --no-docs --no-byte-compile --no-test-load -l library "$QEL_SOURCE/tools/r"
"""


class ExampleError(Exception):
    pass


def run(script, folder):
    """Gives the standard output, as a terminal would get it, and the standard error."""
    screen, terminal = pty.openpty()
    tty.setraw(terminal)
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(
            ["bash", "-ec", PRELUDE + script],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=terminal,
            stderr=errors,
        )
        os.close(terminal)
        output = b""
        with contextlib.suppress(OSError):  # how a terminal says that it has closed
            while chunk := os.read(screen, 1 << 16):
                output += chunk
        os.close(screen)
        process.wait()
        errors.seek(0)
        return process.returncode, output.decode(), errors.read().decode()


def run_well(script, folder):
    status, _, errors = run(script, folder)
    # A pipeline's status is its last command's.
    if status != 0 or "error:" in errors:
        raise ExampleError(f"{script}\nexits with {status}:\n{errors}")


def is_whole(command):
    try:
        shlex.split(command, comments=True)
    except ValueError:
        return False
    return not command.endswith("\\\n")


def matches(shown, printed):
    """A line `...` stands for any lines, and `...` within a line for any text."""
    pattern = "".join(
        r"(.*\n)*" if line == "..." else re.escape(line.rstrip()).replace(r"\.\.\.", ".*") + "\n"
        for line in shown.strip("\n").splitlines()
    )
    lines = printed.strip("\n").splitlines()
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in lines))


def check_session(text, folder):
    for exchange in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        lines = exchange.splitlines(keepends=True)
        command = lines.pop(0)
        while not is_whole(command):
            command += lines.pop(0)
        shown = "".join(lines)
        status, output, errors = run(command, folder)
        same = matches(shown, errors + output) or matches(shown, output + errors)
        if not same or (status != 0 and "error:" not in shown):
            raise ExampleError(f"$ {command}exits with {status}, and prints:\n{errors}{output}")


def check_formula(text, folder):
    (folder / "example.qel").write_text(text)
    study = STUDY if (folder / STUDY).exists() else f"../{STUDY}"
    run_well(f"qel query {study} -f example.qel --count", folder)


def check_server(text, folder):
    command = shlex.split(text)
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as server:
        first_line = server.stdout.readline()
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGTERM)  # with its child
    if "http://127.0.0.1:" not in first_line:
        raise ExampleError(f"{text}prints no address")


def check_r(text, folder):
    (folder / "example.R").write_text(text)
    run_well(INSTALL_R + "R_LIBS=library Rscript example.R", folder)


def check_part(part, page, folder):
    """Returns whether there was anything to run."""
    if part["setup"]:
        run_well(part["setup"], folder)
        return True
    text = textwrap.dedent(part["text"])
    language = part["language"]
    if part["file"]:
        (folder / part["file"]).write_text(text)
        if part["file"] not in part.string[: part.start()] + part.string[part.end() :]:
            raise ExampleError(f"nothing uses {part['file']}")
    elif language == "qel":
        check_formula(text, folder)
    elif language == "console":
        check_session(text, folder)
    elif language == "r" and shutil.which("Rscript"):
        check_r(text, folder)
    elif language == "python" and page.name != "python.md":
        raise ExampleError("only the Python examples of python.md are run, by test/python")
    elif language == "sh" and (served := SERVES.match(text)):
        check_server(served["command"], folder)
    elif language in ("sh", "bash", "") and CALLS_QEL.search(text):
        run_well(text, folder)
    elif language == "c":
        raise ExampleError("a C example needs file=NAME, and a command that compiles it")
    else:
        return False
    return True


def check_page(page, scratch):
    """Returns whether all is well, and a line that says so or says why not."""
    text = page.read_text()
    folder = Path(tempfile.mkdtemp(prefix=f"{page.stem}-", dir=scratch))
    (folder / "build").symlink_to(Path(shutil.which("qel")).parents[1])
    if f"-o {STUDY}" not in text:
        shutil.copytree(scratch / STUDY, folder / STUDY)
    examples = 0
    for part in PART.finditer(text):
        try:
            examples += check_part(part, page, folder)
        except ExampleError as error:
            line = text.count("\n", 0, part.start()) + 1
            return False, f"{page}:{line}: {error}"
    return True, f"{page.name}: {examples} examples"


def main():
    scratch = Path(sys.argv[1])
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    run_well(f"qel generate -o {STUDY}", scratch)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda page: check_page(Path(page), scratch), sys.argv[2:]))
    for passed, message in results:
        print(message, file=sys.stdout if passed else sys.stderr)
    return 0 if all(passed for passed, _ in results) else 1


if __name__ == "__main__":
    sys.exit(main())
