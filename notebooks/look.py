"""How the notebooks' tables and charts look. The colors are those of Nacre's reports."""

import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import pandas as pd
from cycler import cycler
from IPython.display import HTML
from matplotlib.axes import Axes

BLUE, ORANGE, GREEN, PURPLE = "#1f6f8b", "#d9822b", "#6a9f58", "#8a6bb1"
PINK, GRAY, RED, PALE = "#c2477a", "#59636f", "#b3362b", "#e1e5ea"

plt.rcParams.update(
    {
        "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PURPLE, PINK, GRAY]),
        "axes.axisbelow": True,
        "axes.edgecolor": GRAY,
        "axes.formatter.useoffset": False,
        "axes.grid": True,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 11,
        "axes.titleweight": "bold",
        "figure.constrained_layout.use": True,
        "font.size": 9.5,
        "grid.color": PALE,
        "legend.frameon": False,
        "text.parse_math": False,  # dollar signs are dollars
    }
)


def table(rows: pd.DataFrame, decimals: int = 2) -> HTML:
    """Show rows with thousands separated, and n/a for what is unknown."""

    def cell(value: object) -> str:
        if value is None or value is pd.NA or value is pd.NaT or value != value:
            return "n/a"
        if isinstance(value, float):
            return f"{value:,.{decimals}f}"
        if isinstance(value, pd.Timestamp):
            return str(value).removesuffix(" 00:00:00")
        return f"{value:,}" if type(value) is int else str(value)

    text = rows.astype(object).map(cell)
    markup = text.to_html(index=False, border=0, classes="mathjax_ignore tex2jax_ignore")
    return HTML(markup)  # type: ignore[no-untyped-call]


def chart(title: str, x: str = "", y: str = "", height: float = 3.2) -> Axes:
    """Start a chart. Its axis labels should name their units."""
    _, axes = plt.subplots(figsize=(8.5, height), dpi=90)
    axes.set(title=title, xlabel=x, ylabel=y)
    return axes


def clock(axes: Axes) -> None:
    """Label the x axis with hours and minutes."""
    axes.xaxis.set_major_formatter(mdates.DateFormatter("%H:%M"))  # type: ignore[no-untyped-call]


def timeline(title: str, y: str, height: float = 3.2) -> Axes:
    """Start a chart over the hours of a day."""
    axes = chart(title, "New York time", y, height)
    clock(axes)
    return axes


def pair(title: str, x: str, upper: str, lower: str) -> tuple[Axes, Axes]:
    """Start two charts, one above the other, that share their x axis."""
    _, (above, below) = plt.subplots(2, sharex=True, figsize=(8.5, 4.8), dpi=90)
    above.set(title=title, ylabel=upper)
    below.set(xlabel=x, ylabel=lower)
    return above, below


def finish(axes: Axes) -> None:
    """Show a chart, with a legend beside it if anything has a label."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    plt.show()
