"""The one figure style of the book, and figures that carry a caption and alt text."""

import base64
import io

import matplotlib as mpl
import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's palette stays distinct under the common forms of colour blindness.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#8A8A8A"
INK = "#222222"
NOISE_COLORS = {"laplace": BLUE, "gaussian": GREEN, "cauchy": RED}

SETTINGS = {
    "figure.figsize": (6.6, 3.7),
    "figure.constrained_layout.use": True,
    # An opaque ground keeps the figure legible on a dark page.
    "figure.facecolor": "white",
    "savefig.facecolor": "white",
    "savefig.dpi": 150,
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
    "axes.formatter.use_mathtext": True,
    "date.converter": "concise",
    "legend.frameon": False,
    "legend.fontsize": 10,
    "lines.linewidth": 1.8,
}

_simulated = False


def use() -> None:
    """Draw every later figure in the book's style."""
    mpl.style.use(SETTINGS)


def mark_simulated(simulated: bool = True) -> None:
    """Make :func:`show` stamp every later figure as drawn from simulated data."""
    global _simulated
    _simulated = simulated


def show(figure: Figure, *, caption: str, alt: str) -> None:
    """Display a figure in a notebook with its caption beneath it, then close it.

    The `caption` gives its message, in Markdown. The `alt` text says what it looks like.
    """
    from IPython.display import display

    if _simulated:
        figure.text(
            0.5, 0.5, "SIMULATED DATA", size=30, color=RED, alpha=0.35, rotation=20, ha="center"
        )
        caption, alt = f"**Simulated data.** {caption}", f"Simulated data. {alt}"
    png = io.BytesIO()
    figure.savefig(png, format="png", metadata={"Software": None})
    width = round(figure.get_figwidth() * 105)
    plt.close(figure)
    display(
        {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": alt},
        metadata={"image/png": {"alt": alt, "width": width}, "qtrend": {"role": "figure"}},
        raw=True,
    )
    display(
        {"text/markdown": f"**Figure.** {caption}", "text/plain": caption},
        metadata={"qtrend": {"role": "caption"}},
        raw=True,
    )
