"""Tables, targets and plots for docs/internals/performance.md."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT, Bench
from matplotlib import rc_context
from matplotlib.figure import Figure

PAGE = ROOT / "docs" / "internals" / "performance.md"


def figure(value: float) -> str:
    """Three significant digits, or all of the whole ones."""
    decimals = 2 - math.floor(math.log10(value)) if value > 0 else 0
    return f"{value:,.{max(decimals, 0)}f}"


def table(headings: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    def cell(value: str | float | None) -> str:
        if isinstance(value, float):
            return figure(value)
        return f"{value:,}" if isinstance(value, int) else value or "-"

    lines = [headings, ["---", *["---:"] * (len(headings) - 1)]]
    lines += [[cell(value) for value in row] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def target(
    claim: str, measured: float, least: float | None = None, most: float = 0, unit: str = "x"
) -> list[str]:
    """A row for targets(). Give `least` or `most`."""
    wanted = f"at most {most:g}" if least is None else f"at least {least:g}"
    met = measured <= most if least is None else measured >= least
    # A near miss must not round to its target.
    close = not met and figure(measured) == figure(float(most if least is None else least))
    shown = f"{measured:.5g}" if close else figure(measured)
    return [claim, wanted + unit, shown + unit, "met" if met else "**missed**"]


def targets(*rows: list[str]) -> str:
    return table(["Target", "Wanted", "Measured", ""], rows)


def paragraphs(*parts: str) -> str:
    return "\n\n".join(parts)


@dataclass(frozen=True)
class Panel:
    """Lines of (x, y) points. A number is on a log scale; a text is a category."""

    x_title: str
    y_title: str
    lines: Mapping[str, Sequence[tuple[float | str, float]]]


def plot(bench: Bench, name: str, caption: str, panels: Sequence[Panel]) -> str:
    """Writes an SVG file, beside the page if the run is a full one, and gives its Markdown."""
    columns = min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "qel", "font.size": 9}):
        drawing = Figure(figsize=(9, 2.8 * rows), layout="constrained")
        for number, panel in enumerate(panels, 1):
            axes = drawing.add_subplot(rows, columns, number)
            axes.set(xlabel=panel.x_title, ylabel=panel.y_title, yscale="log")
            for (title, points), marker in zip(panel.lines.items(), "os^Dv", strict=False):
                xs, ys = zip(*points, strict=True)
                category = isinstance(xs[0], str)
                axes.plot(xs, ys, marker if category else f"{marker}-", label=title, markersize=4)
                if category:
                    axes.tick_params(axis="x", labelrotation=90 if len(xs) > 12 else 0)
                else:
                    axes.set_xscale("log")
            axes.minorticks_off()
            axes.grid(alpha=0.3)
        drawing.legend(*drawing.axes[0].get_legend_handles_labels(), loc="outside right upper")
        folder = PAGE.parent / "plots" if bench.full else bench.data
        folder.mkdir(exist_ok=True)
        drawing.savefig(folder / f"{name}.svg", metadata={"Date": None, "Creator": None})
    return f"![{caption}](plots/{name}.svg)"


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    processor = model[1] if model else os.uname().machine
    return f"Measured on {os.cpu_count()} cores ({processor}) with {memory:.0f} GiB of memory."


def replace_section(name: str, text: str) -> None:
    before, opening, rest = PAGE.read_text().partition(f"<!-- {name} -->")
    _, closing, after = rest.partition(f"<!-- /{name} -->")
    if not closing:
        raise RuntimeError(f"{PAGE} needs the markers <!-- {name} --> and <!-- /{name} -->")
    PAGE.write_text(f"{before}{opening}\n{text}\n{closing}{after}")
