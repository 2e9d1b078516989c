"""Time qtrend.solve beside its peers, and print Markdown tables.

Run ``python benchmarks/speed.py`` on an idle machine. With ``--write`` the tables also replace
those in book/manual/speed.md, which describes the method.
"""

import os

# One thread for every solver. These must be set before NumPy loads, and R inherits them.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MKL_NUM_THREADS"] = os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

import argparse
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from speed_peers import OURS, PEERS

import qtrend
from qtrend._checks import Array

MANUAL = Path(__file__).resolve().parents[1] / "book" / "manual" / "speed.md"
RESULTS = re.compile(r"(?<=<!-- results -->\n).*(?=<!-- end results -->)", re.DOTALL)
# Rows, columns, tau and responses. The first three are the shapes of the case studies.
SHAPES = [
    (176, 3, 0.5, 20),
    (1_096, 9, 0.95, 10),
    (7_365, 5, 0.05, 5),
    (50_000, 3, 0.5, 3),
    (500_000, 3, 0.5, 3),
]
LABELS = [f"{n:,} × {k}" for n, k, _, _ in SHAPES]
PERIODS = (365.25, 7, 365.25 / 2)


def problem(n: int, k: int, count: int) -> tuple[Array, Array]:
    """Return a quadratic trend with Fourier pairs, and responses with Gaussian noise."""
    t = np.arange(1, n + 1)
    waves = [wave(2 * np.pi * t / p) for p in PERIODS[: (k - 3) // 2] for wave in (np.sin, np.cos)]
    X = np.column_stack([(t / n) ** j for j in range(3)] + waves)
    return X, X.sum(axis=1) + np.random.default_rng([n, k]).standard_normal((count, n))


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = [":--"] + ["--:"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def milliseconds(seconds: float) -> str:
    return f"{float(f'{1000 * seconds:.3g}'):,g}"


def peers() -> str:
    cells: dict[str, list[str]] = {solver.name: [] for solver in [OURS, *PEERS]}
    ratios = []
    for n, k, tau, count in SHAPES:
        X, responses = problem(n, k, count)
        seconds, losses, missing = {}, {}, {}
        for solver in [OURS, *PEERS]:
            if solver.release() is None or n > solver.max_rows:
                missing[solver.name] = "not run" if solver.release() else "absent"
                continue
            try:
                seconds[solver.name], fits = solver.run(X, responses, tau)
            except subprocess.CalledProcessError as error:
                print(f"{solver.name} at {n} rows: {error.stderr.decode()}", file=sys.stderr)
                missing[solver.name] = "failed"
                continue
            losses[solver.name] = qtrend.check_loss(responses - fits @ X.T, tau).sum(axis=1)
        lowest = np.nanmin(list(losses.values()), axis=0)
        for name, row in cells.items():
            if name in missing:
                row.append(missing[name])
                continue
            excess = np.max(losses[name] / lowest - 1)
            row.append(
                f"{milliseconds(seconds[name])} ({0 if excess < 1e-14 else f'{excess:.0e}'})"
            )
        ours = seconds.pop(OURS.name)
        if seconds:
            ratios.append(min(seconds.values()) / ours)
    rows = [[name, *row] for name, row in cells.items()]
    verdict = "No peer ran at some shape, so no speed-up is given."
    if len(ratios) == len(SHAPES):
        rows.append(["**Fastest peer ÷ qtrend**", *(f"**{ratio:.1f}**" for ratio in ratios)])
        verdict = (
            f"Against the fastest peer at each shape, qtrend is at least **{min(ratios):.1f}** "
            f"times as fast, and **{statistics.geometric_mean(ratios):.1f}** times in geometric "
            "mean."
        )
    return (
        "### Beside other solvers\n\nMilliseconds per fit, with the relative excess loss in "
        f"brackets.\n\n{table(['Solver', *LABELS], rows)}\n\n{verdict}"
    )


def ties() -> str:
    rows: dict[str, list[str]] = {}
    for n, k, _, count in SHAPES:
        X, responses = problem(n, k, count)
        noise = responses - X.sum(axis=1)
        wetness = noise - 0.4 + 0.3 * np.sin(2 * np.pi * np.arange(n) / 365.25)
        tied = {
            "Rainfall": np.round(5 * np.maximum(wetness, 0) ** 2, 1),
            "Whole numbers": np.round(noise + 7),
            "Constant": np.full_like(noise, 7.3),
        }
        untied = {tau: OURS.run(X, responses, tau)[0] for tau in (0.5, 0.65, 0.95)}
        for name, ys in tied.items():
            worst = max(OURS.run(X, ys, tau)[0] / seconds for tau, seconds in untied.items())
            rows.setdefault(name, []).append(f"{worst:.1f}")
    return (
        "### Tied series\n\nTime as a multiple of that for an untied series; the worst of "
        "τ = 0.5, 0.65 and 0.95.\n\n"
        + table(["Series", *LABELS], ([name, *row] for name, row in rows.items()))
    )


def scaling() -> str:
    rows, times = [], []
    for n in (500_000, 5_000_000):
        X, responses = problem(n, 3, 3)
        times.append(OURS.run(X, responses, 0.5)[0])
        tracemalloc.start()  # It sees the arrays of both NumPy and Numba.
        qtrend.solve(X, responses[0], 0.5)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        share = peak / (X.nbytes + responses[0].nbytes)
        rows.append(
            [f"{n:,} × 3", milliseconds(times[-1]), f"{times[-1] / times[0]:.1f}", f"{share:.2f}"]
        )
    header = ["Shape", "Milliseconds", "Relative time", "Peak extra memory ÷ input"]
    return "### Long series\n\n" + table(header, rows)


def start_up() -> str:
    script = (
        "import time; start = time.process_time(); import qtrend;"
        "qtrend.solve([[1, 1], [1, 2], [1, 3]], [1, 2, 4], 0.5); print(time.process_time() - start)"
    )
    rows = []
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        for process in ("The first ever, which compiles", "A later one, which reads the cache"):
            seconds = subprocess.check_output([sys.executable, "-c", script], env=environment)
            rows.append([process, f"{float(seconds):.1f}"])
    return "### Start-up\n\n" + table(["Process", "CPU seconds to import qtrend and fit"], rows)


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    releases = dict.fromkeys(filter(None, (solver.release() for solver in [OURS, *PEERS])))
    return (
        f"Measured on one core of {model[1] if model else platform.machine()} under "
        f"{platform.system()}, with Python {platform.python_version()}, NumPy {np.__version__}, "
        f"{', '.join(releases)}."
    )


def main() -> None:
    sections = {"peers": peers, "ties": ties, "scaling": scaling, "start-up": start_up}
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--write", action="store_true", help="also update the manual")
    choice.add_argument("--only", choices=sections, help="run one table")
    options = parser.parse_args()
    report = ""
    for section in [machine, *([sections[options.only]] if options.only else sections.values())]:
        text = section()
        print(text, end="\n\n", flush=True)
        report += f"\n{text}\n"
    if options.write:
        page, found = RESULTS.subn(lambda _: report + "\n", MANUAL.read_text(encoding="utf-8"))
        if not found:
            sys.exit(f"{MANUAL} has lost its results markers; nothing was written.")
        MANUAL.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
