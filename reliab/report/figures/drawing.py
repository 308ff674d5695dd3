"""What all figures share: their style, and the way into the page."""

import base64
import io
import threading
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from scipy import special

from reliab.report.tables import Tables

Figures = Iterator[tuple[Figure, str]]  # each with its caption
Draw = Callable[[Tables], Figures]
MOST_FIGURES = 8  # of one kind
MOST_SERIES = 8
# Okabe and Ito's colours, which stay apart for the colour-blind.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#8c6d1f")
DASHES = ("-", "--", ":", "-.")
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.markersize": 4,
    "text.parse_math": False,  # a name with $ in it stays text
    "text.usetex": False,
    "svg.hashsalt": "reliab",
}
_LOCK = threading.Lock()  # Matplotlib's settings are global


def images(draw: Draw, tables: Tables) -> list[tuple[str, str]]:
    """Return each figure as a data address, with its caption."""
    found = []
    with _LOCK, mpl.rc_context(_STYLE), warnings.catch_warnings(record=True) as raised:
        warnings.filterwarnings("always", "Glyph .* missing")
        for figure, caption in islice(draw(tables), MOST_FIGURES):
            address = _address(figure)
            if any("Glyph" in str(each.message) for each in raised):
                with mpl.rc_context({"svg.fonttype": "none"}):  # text, not outlines: the browser finds a font
                    address = _address(figure)
                caption += " Some names are in your browser's font, and show as boxes if it has none for them."
            raised.clear()
            found.append((address, caption))
    return found


def _address(figure: Figure) -> str:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"


def panels(count: int = 2, *, height: float = 3.2, **options: Any) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(8.4, height), layout="constrained")
    return figure, list(figure.subplots(1, count, squeeze=False, **options)[0])


def short(name: object) -> str:
    text = str(name)
    text = text if len(text) <= 36 else f"{text[:35]}…"
    return f" {text}" if text.startswith("_") else text  # a legend would hide it


def series(table: pd.DataFrame, by: str | list[str]) -> list[tuple[Any, pd.DataFrame]]:
    return list(islice(table.groupby(by, sort=False, observed=True), MOST_SERIES))


def target_line(axes: Any, value: float, label: str = "target") -> None:
    axes.axhline(value, color="black", linewidth=0.9, linestyle=(0, (6, 3)), label=label)


def probability_plot(axes: Any, rows: pd.DataFrame, value: str, *, bold: str = "") -> None:
    """Plot each series of `rows` on normal probability paper: the sample as points, and the fits as lines."""
    for name, each in rows.groupby("series", sort=False):
        z = special.ndtri(each["probability"])
        if name == "sample":
            axes.plot(each[value], z, ".", color="black", markersize=3, label="sample", zorder=3)
        else:
            axes.plot(
                each[value], z, linewidth=2.2 if name == bold else 1, label=f"{name} (used)" if name == bold else name
            )
    ticks = np.array([1e-5, 1e-4, 1e-3, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.999])
    limits = axes.get_ylim()
    axes.set_yticks(special.ndtri(ticks), [f"{100 * tick:g}%" for tick in ticks])
    axes.set(ylim=limits, ylabel="share below")
    axes.legend()
