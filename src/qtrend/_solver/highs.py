"""The fallback: SciPy's general linear programming solver."""

import numpy as np

from qtrend._checks import Array

from .vertex import typical_size


def solve_dual(X: Array, y: Array, tau: float) -> Array:
    """Maximise y @ a over X.T @ a = 0 and tau - 1 <= a <= tau; the multipliers are beta."""
    from scipy.optimize import linprog  # slow to import, and seldom needed

    # The tolerances of HiGHS are absolute, so give it numbers of size about 1.
    Q, R = np.linalg.qr(X)
    size, stretch = typical_size(y), np.sqrt(len(y))
    result = linprog(
        -y / size,
        A_eq=Q.T * stretch,
        b_eq=np.zeros(len(R)),
        bounds=(tau - 1, tau),
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    if not result.success:
        raise ValueError(
            f"No fit could be verified as optimal (HiGHS: {result.message}). Check X and y for "
            "values of wildly different sizes, and that tau is not within rounding of 0 or 1."
        )
    return np.asarray(np.linalg.solve(R, -result.eqlin.marginals * size * stretch), np.float64)
