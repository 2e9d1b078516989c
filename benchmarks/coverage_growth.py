"""Coverage of the summary's slope on a few to many seasonal years; `--write` updates the manual."""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from coverage_study import SEED, write_table

import qtrend

GROWTH, TARGET = 0.03, 93
YEARS = (3, 5, 10, 30)
# Label: the step, its number in a year, Fourier pairs, degree, τ, noise law and AR(1) coefficient.
DESIGNS = {
    "Quarterly, 1 pair, independent": ("QS", 4, 1, 1, 0.5, "gaussian", 0.0),
    "Monthly, 1 pair, independent": ("MS", 12, 1, 1, 0.5, "gaussian", 0.0),
    "Monthly, 2 pairs, AR(1) 0.5": ("MS", 12, 2, 1, 0.5, "gaussian", 0.5),
    "Monthly, 2 pairs, Cauchy": ("MS", 12, 2, 1, 0.5, "cauchy", 0.0),
    "Monthly, 6 pairs, independent": ("MS", 12, 6, 1, 0.5, "laplace", 0.0),
    "Monthly, 2 pairs, degree 2, AR(1) 0.3": ("MS", 12, 2, 2, 0.5, "gaussian", 0.3),
    "Weekly, 2 pairs, τ = 0.1, AR(1) 0.7": ("W", 365.25 / 7, 2, 1, 0.1, "gaussian", 0.7),
    "Daily, 1 pair, τ = 0.95, AR(1) 0.9": ("D", 365.25, 1, 1, 0.95, "gaussian", 0.9),
}


def covers(design: str, years: int, rng: np.random.Generator, chosen: bool = False) -> bool:
    """Fit, or analyse, slow growth under a season of any phase."""
    step, per_year, pairs, degree, tau, law, phi = DESIGNS[design]
    time = np.arange(round(years * per_year)) / per_year
    # A weak season is the hard case for a method that has to find it.
    height = 0.2 * 50 ** rng.random() if chosen else 10
    y = GROWTH * time + height * np.cos(2 * np.pi * (time - rng.random()))
    y += qtrend.noise.LAWS[law].sample(rng, len(y), tau, phi)
    series = pd.Series(y, pd.date_range("1990", periods=len(y), freq=step))
    if chosen:
        slope = qtrend.analyse(series, tau).slope()
    else:
        slope = qtrend.fit(series, tau, degree, {"year": pairs}).summary().slopes.loc["average"]
    return bool(slope["lower"] <= GROWTH <= slope["upper"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the manual's table")
    options = parser.parse_args()
    rows, missed = [], 0
    for i, design in enumerate(DESIGNS):
        row = {"Series": design}
        for years in YEARS:
            hits = qtrend.simulate(partial(covers, design, years), 2000, (SEED, 9, i, years))
            missed += 100 * hits.mean() < TARGET
            row[f"{years} years"] = f"{100 * hits.mean():.1f}"
        rows.append(row)
        print(*row.values(), sep="  ", flush=True)
    if options.write:
        write_table("growth", rows)
    print(f"{missed} cells miss their target.")
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
