"""Measure the default interval's coverage and width; `--write` puts the tables in the manual."""

import argparse
import re
import warnings
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from coverage_designs import BEYOND, NINE, SEASONAL, STRESS, VERTEX, Cell

import qtrend
from qtrend._checks import Array

MANUAL = Path(__file__).parents[1] / "book" / "manual"
# The method's constants were chosen on other seeds. Take a new one whenever the method changes.
SEED = 30_000


@dataclass(frozen=True)
class Result:
    """Coverages in per cent, and median widths over the oracle's."""

    trend: Array
    width: Array
    seasonal: Array
    band: float
    slope_band: float
    turning_point: float
    warned: float


def one_run(cell: Cell, whole: bool, rng: np.random.Generator) -> Array:
    """Return four verdicts, then each coefficient's absolute error, then its margin."""
    y, truth = cell.draw(rng)
    fit = qtrend.fit(y, cell.tau, 2, cell.seasons)
    verdicts = [np.nan] * 4
    with warnings.catch_warnings(action="ignore", category=qtrend.TrendWarning):
        limits = fit.conf_int().to_numpy()
        if whole:
            trend = np.polynomial.Polynomial(truth[:3])
            t = np.linspace(1, fit.t[-1], 200)
            for slope in (False, True):
                band = fit.band(t, slope=slope, simultaneous=True).to_numpy()
                curve = trend.deriv(int(slope))(t)
                verdicts[slope] = all((band[:, 1] <= curve) & (curve <= band[:, 2]))
            verdicts[2] = fit.turning_point().covers(VERTEX * cell.size)
            verdicts[3] = any("persistent" in note for note in fit.summary().warnings)
    return np.concatenate([verdicts, np.abs(fit.params - truth), np.diff(limits)[:, 0] / 2])


def measure(cell: Cell, runs: int, seed: tuple[int, ...], whole: bool = True) -> Result:
    """Simulate a cell. Without `whole`, only the coefficients are checked."""
    results = qtrend.simulate(partial(one_run, cell, whole), runs, seed)
    errors, margins = np.hsplit(results[:, 4:], 2)
    covered = 100 * np.mean(errors <= margins, axis=0)
    width = np.median(margins, axis=0) / np.quantile(errors, 0.95, axis=0)
    return Result(covered[:3], width[:3], covered[3:], *(100 * results[:, :4].mean(axis=0)))


def misses(group: str, result: Result) -> bool:
    """Say whether a result falls short of its group's target."""
    if group == "nine":
        trend_ok = result.trend.min() >= 93 and result.trend.max() <= 97.5
        curves = min(result.band, result.slope_band, result.turning_point)
        return not (trend_ok and result.width.max() <= 1.5 and curves >= 92)
    return group != "beyond" and bool(np.r_[result.trend, result.seasonal].min() < 92)


def row(group: str, cell: Cell, result: Result) -> dict[str, str]:
    law = qtrend.noise.LAWS[cell.law].label
    cells = {"T": f"{cell.size:,}", "τ": f"{cell.tau:g}", "Noise": f"{law}, {cell.label}"}
    cells |= {name: f"{x:.1f}" for name, x in zip(("β₀", "β₁", "β₂"), result.trend, strict=True)}
    cells["Width"] = f"{result.width.max():.2f}"
    if group in ("seasonal", "stress"):
        cells["Seasonal"] = f"{result.seasonal.min():.1f}" if cell.seasons else ""
    if group in ("nine", "beyond"):
        cells["Band"], cells["Slope band"] = f"{result.band:.1f}", f"{result.slope_band:.1f}"
        cells["Turn"] = f"{result.turning_point:.1f}"
        cells["Warned"] = f"{result.warned:.0f}"
    if misses(group, result):
        cells["Noise"] += " **(misses the target)**"
    return cells


def write_table(name: str, rows: list[dict[str, str]], page: str = "coverage.md") -> None:
    """Replace the manual's table that follows the marker of this name."""
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(list(row.values()) for row in rows)]
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    place = rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
    text = re.sub(
        place, f"\n{table}\n", (MANUAL / page).read_text("utf-8"), count=1, flags=re.DOTALL
    )
    (MANUAL / page).write_text(text, "utf-8")


def main() -> int:
    groups = {"nine": NINE, "seasonal": SEASONAL, "stress": STRESS, "beyond": BEYOND}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", nargs="+", choices=list(groups), default=list(groups))
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--write", action="store_true", help="update the manual's tables")
    options = parser.parse_args()
    if options.write and (options.runs, options.seed) != (2000, SEED):
        parser.error("the manual reports 2,000 runs on the default seed")

    missed = 0
    for number, (group, cells) in enumerate(groups.items()):
        if group not in options.groups:
            continue
        rows = []
        for i, cell in enumerate(cells):
            whole = group in ("nine", "beyond")
            result = measure(cell, options.runs, (options.seed, number, i), whole)
            missed += misses(group, result)
            rows.append(row(group, cell, result))
            print(*rows[-1].values(), sep="  ", flush=True)
        if options.write:
            write_table(group, rows)
    print(f"{missed} cells miss their target.")
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
