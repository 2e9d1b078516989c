"""Choose float64 coefficients for a fit whose exact coefficients float64 cannot hold.

With raw calendar years, terms near 1e10 cancel to give a fit near 1, so rounding each
coefficient separately moves the fit by 1e-6. But the representable coefficients form a
lattice, and some of its points, many roundings away, give almost exactly the wanted curve.
"""

import numpy as np

from qtrend._checks import Array

from .precision import accurate_residuals


def near_representable(X: Array, beta: Array, shortfall: Array, finest: float) -> Array:
    """Return rows of coefficients whose fits are close to ``X @ beta + shortfall``.

    The columns of X have size about 1, and changes below ``finest`` are of no interest.
    """
    spacing = np.spacing(np.maximum(np.abs(beta), finest * 2**52))
    moves, zero = np.eye(len(beta)), np.zeros(len(X))
    Q, triangle = np.linalg.qr(X * spacing)
    for _ in range(2):  # The first reduction is rough, as it starts from an ill-conditioned QR.
        moves = moves @ _reduce(triangle)
        lattice = [accurate_residuals(X, zero, -spacing * move) for move in moves.T]
        Q, triangle = np.linalg.qr(np.transpose(lattice))
    # The check loss is lopsided, so aim a little above and below the fit as well as at it.
    lift = Q.mean(axis=0) * np.sqrt(len(X)) * np.linalg.norm(np.diag(triangle))
    targets = shortfall @ Q + np.outer([0, -0.25, 0.25, -0.5, 0.5, -1, 1], lift)
    counts = np.zeros_like(targets)
    for j in reversed(range(len(beta))):
        counts[:, j] = np.round((targets[:, j] - counts @ triangle[j]) / triangle[j, j])
    whole = np.vectorize(int, otypes=[object])  # Python's integers cancel without rounding.
    candidates: Array = beta + spacing * (whole(counts) @ whole(moves.T)).astype(float)
    return candidates


def _reduce(lattice: Array) -> Array:
    """Return whole ``moves`` that make the columns of ``lattice @ moves`` short.

    This is the Lenstra-Lenstra-Lovász reduction of an upper triangular basis.
    """
    k = len(lattice)
    R, moves, j = lattice.copy(), np.eye(k), 1
    for _ in range(200 * k * k):
        if j >= k:
            break
        for i in reversed(range(j)):
            if multiple := round(R[i, j] / R[i, i]):
                R[:, j] -= multiple * R[:, i]
                moves[:, j] -= multiple * moves[:, i]
        a, b = R[j - 1, j], R[j, j]
        length = np.hypot(a, b)
        if length >= 0.9 * abs(R[j - 1, j - 1]):
            j += 1
            continue
        pair, swapped = [j - 1, j], [j, j - 1]
        R[:, pair], moves[:, pair] = R[:, swapped], moves[:, swapped]
        R[pair] = np.array([[a, b], [-b, a]]) / length @ R[pair]
        j = max(j - 1, 1)
    return moves
