"""Seasons, given by name or in steps, as a checked list of Fourier harmonics."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

from qtrend._checks import whole_number

Seasons = Mapping[Any, int] | None

_IN_YEARS = {"year": 1.0, "week": 7 / 365.25, "day": 1 / 365.25}
MAX_PAIRS = 50


class Harmonic(NamedTuple):
    """One sine and cosine pair."""

    label: str
    period: float  # of this harmonic, in steps
    waves: tuple[str, ...]  # A cycle of two steps has only its cosine: the sine is always zero.


def harmonics(seasons: Seasons, span: float, steps_per_year: float | None) -> list[Harmonic]:
    """Expand ``{period: pairs}`` for a series that covers `span` steps."""
    if seasons is None:
        return []
    if not isinstance(seasons, Mapping):
        raise ValueError(
            "seasons must map each period to its number of Fourier pairs, such as "
            f"{{'year': 2}} or {{12: 2}}; got {seasons!r}."
        )
    found: list[Harmonic] = []
    for season, pairs in seasons.items():
        period = _period_in_steps(season, steps_per_year)
        name = season if isinstance(season, str) else f"{period:.10g}"
        pairs = whole_number(pairs, f"The number of Fourier pairs of season {name}", 1, MAX_PAIRS)
        _require_visible(name, period, pairs, span)
        for k in range(1, pairs + 1):
            waves = ("cos",) if _alternates(period / k, span) else ("sin", "cos")
            new = Harmonic(f"{name},{k}", period / k, waves)
            for old in found:
                if span * abs(1 / new.period - 1 / old.period) < 0.25:
                    raise ValueError(
                        f"The harmonics ({old.label}) and ({new.label}) are aliased: their "
                        f"periods, {old.period:.6g} and {new.period:.6g} steps, cannot be told "
                        "apart in a series this long. Leave one of them out."
                    )
            found.append(new)
    return found


def _period_in_steps(season: object, steps_per_year: float | None) -> float:
    if isinstance(season, str) and season in _IN_YEARS:
        if steps_per_year is None:
            raise ValueError(
                f"The season {season!r} needs a series indexed by dates or years. "
                "Give its period in steps instead, such as {12: 1} for monthly values."
            )
        return _IN_YEARS[season] * steps_per_year
    if isinstance(season, Real) and 0 < float(season) < math.inf:
        return float(season)
    raise ValueError(
        f"A season is 'year', 'week', 'day' or a positive number of steps; got {season!r}."
    )


def _alternates(period: float, span: float) -> bool:
    """Say whether a cycle takes two steps, so nearly that it keeps its phase to the end."""
    return abs(period / 2 - 1) < min(1e-3, 0.1 / span)


def _require_visible(name: str, period: float, pairs: int, span: float) -> None:
    # The margin absorbs rounding in a step that was inferred from decimal years.
    most = math.ceil(period / 2 * (1 - 1e-3)) - 1
    most += _alternates(period / (most + 1), span)
    if pairs > most:
        remedy = f"Use at most {most} pair{'s' * (most > 1)}" if most else "Leave this season out"
        raise ValueError(
            f"Harmonic {most + 1} of season {name} is aliased: it repeats every "
            f"{period / (most + 1):.3g} steps, and a cycle needs 2 to be seen. {remedy}."
        )
    if span < period * (1 - 1e-2):
        raise ValueError(
            f"The series is too short for season {name}: it covers {span:.6g} steps, less than "
            f"one cycle of {period:.6g}. Leave this season out, or use a longer series."
        )
