"""What a fit says, gathered once and shown as text, HTML or plain data."""

import html
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from qtrend import _diagnostics
from qtrend._checks import Array, TrendWarning
from qtrend._turning import TurningPoint

if TYPE_CHECKING:
    from qtrend._trendfit import TrendFit

_COLUMNS = ["estimate", "lower", "upper"]


@dataclass(frozen=True)
class _Section:
    """The results for one quantile."""

    tau: float
    loss: float
    coefficients: pd.DataFrame
    slopes: pd.DataFrame
    turn: TurningPoint | None
    turn_times: list[str | None]


class Summary:
    """A report on one fit or a fan. Print it, or let a notebook display it.

    Attributes
    ----------
    warnings : list of str
        Reasons to distrust the result, in plain words.

    Examples
    --------
    >>> import numpy as np, qtrend
    >>> y = np.random.default_rng(0).normal(size=100)
    >>> qtrend.fit(y, tau=0.99).summary().warnings[0][:26]
    'Too few points in the tail'
    """

    def __init__(self, about: dict[str, Any], sections: list[_Section], notes: list[str]) -> None:
        self._about, self._sections, self.warnings = about, sections, notes

    @property
    def table(self) -> pd.DataFrame:
        """Each coefficient's ``estimate``, ``lower`` and ``upper``; by quantile for a fan."""
        return self._stack([section.coefficients for section in self._sections])

    @property
    def slopes(self) -> pd.DataFrame:
        """The same for the slope net of seasons: on average and, if it varies, at each end."""
        return self._stack([section.slopes for section in self._sections])

    def to_dict(self) -> dict[str, Any]:
        """Return the report as data that ``json.dumps`` accepts, with None for NaN."""
        fits = []
        for section in self._sections:
            turn = None
            if section.turn is not None:
                turn = dict[str, Any](
                    zip(("time", "lower", "upper"), section.turn_times, strict=True)
                )
                turn |= {key: getattr(section.turn, key) for key in ("kind", "bounded", "inside")}
            fits.append(
                {
                    "tau": section.tau,
                    "loss": section.loss,
                    "coefficients": _records(section.coefficients),
                    "slopes": _records(section.slopes),
                    "turning_point": turn,
                }
            )
        return self._about | {"fits": fits, "warnings": list(self.warnings)}

    def __repr__(self) -> str:
        lines = [_wrap(self._heading())]
        for section in self._sections:
            lines += ["", self._title(section), self._formatted(section).to_string()]
            if section.turn is not None:
                lines.append(_wrap(f"Turning point. {section.turn}"))
        lines += [f"\n{_wrap('Warning. ' + note)}" for note in self.warnings]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        parts = [f"<p>{_escape(self._heading())}</p>"]
        for section in self._sections:
            parts.append(f"<p><strong>{_escape(self._title(section))}</strong></p>")
            parts.append(self._formatted(section).to_html(border=0))
            if section.turn is not None:
                parts.append(f"<p><strong>Turning point.</strong> {_escape(str(section.turn))}</p>")
        parts += [f"<p><strong>Warning.</strong> {_escape(note)}</p>" for note in self.warnings]
        return f'<div class="qtrend-summary tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _stack(self, tables: list[pd.DataFrame]) -> pd.DataFrame:
        if len(tables) == 1:
            return tables[0].copy()
        return pd.concat(tables, keys=[s.tau for s in self._sections], names=["tau", None])

    def _heading(self) -> str:
        about = self._about
        name = "the series" if about["name"] is None else about["name"]
        missing = f" ({about['missing']:,} missing)" if about["missing"] else ""
        net = ", net of the seasons" if about["season_clock"] else ""
        local = " Daily and weekly seasons follow the local clock, which fits them better."
        return (
            f"Trend of degree {about['degree']} in {name}: {about['nobs']:,} values{missing}, "
            f"{about['start']} to {about['end']}. t = 1 at the first, in steps of {about['step']}. "
            f"Slopes are in the series' units per {about['slope_per']}{net}."
            + (local if about["season_clock"] == "local" else "")
        )

    def _title(self, section: _Section) -> str:
        if section.coefficients["lower"].isna().all():
            return f"Quantile {section.tau:g}, with no intervals (see the warning)"
        return f"Quantile {section.tau:g}, with robust {100 * self._about['level']:g}% intervals"

    def _formatted(self, section: _Section) -> pd.DataFrame:
        slopes = section.slopes.rename(lambda when: f"slope per {self._about['slope_per']}, {when}")
        table = pd.concat([section.coefficients, slopes])
        shown = pd.DataFrame([_digits(*row) for row in table.to_numpy()], table.index, _COLUMNS)
        return shown[["estimate"]] if table["lower"].isna().all() else shown


def summarise(
    fits: Sequence["TrendFit"], level: float, times: Any, notes: Sequence[str] = ()
) -> Summary:
    """Gather the report for fits that share one series and design."""
    data, design = fits[0]._data, fits[0]._design
    axis = data.axis
    about = {
        "name": None if data.name is None else str(data.name),
        "nobs": len(data.t),
        "missing": data.missing,
        "start": axis.format(data.index[0]),
        "end": axis.format(data.index[-1]),
        "step": axis.step_label,
        "slope_per": axis.rate[1],
        "degree": design.degree,
        "level": level,
        "season_clock": ("local" if design.clock else "elapsed") if design.pairs else None,
    }
    sections, found = [], {}
    for fit in fits:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TrendWarning)
            section = _section(fit, level, times)
        sections.append(section)
        measured = fit._robust.known
        doubts = [
            _diagnostics.thin_tail(fit.nobs, fit.tau, len(design.names)) if measured else None,
            *(str(w.message) for w in caught if w.category is TrendWarning),
            _diagnostics.persistence(fit._shape) if measured else None,
            fit._leak(),
        ]
        if section.turn is not None and section.turn.kind != "none" and not section.turn.inside:
            doubts.append(
                "Extrapolation: the turning point lies outside the data, so the trend has not "
                "been seen to turn."
            )
        found[fit.tau] = list(dict.fromkeys(doubt for doubt in doubts if doubt))
    return Summary(about, sections, [*data.doubts, *_merge(found), *notes])


def _section(fit: "TrendFit", level: float, times: Any) -> _Section:
    design, axis, index = fit._design, fit._data.axis, fit._data.index
    covariance = fit._covariance("robust", {})

    def intervals(rows: Array, names: list[str]) -> pd.DataFrame:
        estimate, margin = rows @ fit._coef, covariance.critical(level) * covariance.errors(rows)
        return pd.DataFrame(np.c_[estimate, estimate - margin, estimate + margin], names, _COLUMNS)

    coefficients = intervals(design.to_powers(), design.names)

    ends = np.array([design.start, design.end])
    rows = {}
    if design.degree > 0:
        rows["average"] = design.average_slope()
    places = [(index[[0, -1]], ends)] if design.degree > 1 else []
    for labels, t in places + ([] if times is None else [fit._locate(times)]):
        for label, row in zip(labels, design.trend_columns(t, 1), strict=True):
            rows[f"at {axis.format(label)}"] = row
    per_year = np.reshape(list(rows.values()), (-1, design.terms)) * axis.rate[0]
    slopes = intervals(design.net_of_seasons(per_year), list(rows))

    turn = fit.turning_point(level) if design.degree == 2 else None
    limits = [] if turn is None else [turn.time, turn.lower, turn.upper]
    turn_times = [None if time is None else axis.format(time) for time in limits]
    return _Section(fit.tau, fit.loss, coefficients, slopes, turn, turn_times)


def _merge(found: dict[float, list[str]]) -> list[str]:
    """Say each warning once, naming its quantiles unless it concerns them all."""
    merged = []
    for note in dict.fromkeys(note for notes in found.values() for note in notes):
        taus = [f"{tau:g}" for tau, notes in found.items() if note in notes]
        merged.append(note if len(taus) == len(found) else f"Quantile {', '.join(taus)}. {note}")
    return merged


def _digits(estimate: float, lower: float, upper: float) -> list[str]:
    """Four significant digits, or as many more as it takes to tell the limits apart."""
    width = upper - lower
    extra = np.log10(abs(estimate) / width) if width > 0 and estimate != 0 else 0
    digits = int(np.clip(np.ceil(extra) + 2, 4, 15))
    return [
        f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value + 0.0:.{digits}g}"
        for value in (estimate, lower, upper)
    ]


def _records(table: pd.DataFrame) -> dict[str, dict[str, float | None]]:
    return {
        str(name): {str(key): float(x) if np.isfinite(x) else None for key, x in row.items()}
        for name, row in table.iterrows()
    }


def _wrap(text: str) -> str:
    return textwrap.fill(text, 80, subsequent_indent="  ", break_on_hyphens=False)


def _escape(text: str) -> str:
    # Notebooks look for maths between dollar signs; one alone in an element cannot open any.
    return html.escape(text).replace("$", "<span>$</span>")
