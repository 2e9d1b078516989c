"""The rule for equally good fits: the lowest on average, then by coefficient from the last.

The fits of least loss form a polytope whose edges are flat. Walking those edges is the simplex
method once more, with the rule as its objective. The rule is unchanged when a column is stretched
or gains multiples of earlier ones, so powers and orthogonal polynomials give the same curve.
"""

import numpy as np

from qtrend._checks import Array

from .descent import Rows, Sides
from .vertex import interpolate

TIED = 2e-10  # slope per unit of movement; well above rounding, and too little to cost any loss
NEGLIGIBLE = 1e-9  # share of an edge's length below which a change counts as none


def lowest_minimiser(
    X: Array, y: Array, tau: float, basis: Rows, sides: Sides
) -> tuple[Rows, Sides]:
    """Move from one optimal vertex to the one that the rule names. `y` must be free of ties."""
    n, k = X.shape
    Z, triangle = np.linalg.qr(X)
    Z *= np.sign(triangle.diagonal())
    criteria = np.vstack([Z.sum(axis=0) / np.sqrt(n), np.eye(k)[::-1]])
    r = y - X @ interpolate(X, y, basis)
    for _ in range(200 + 100 * k):
        edges = np.linalg.inv(Z[basis])  # Column j lifts basis row j by one, and moves no other.
        lengths = np.linalg.norm(edges, axis=0)
        changes = criteria @ edges / lengths
        deciding = (np.abs(changes) > NEGLIGIBLE).argmax(axis=0)
        directions = -np.sign(changes[deciding, np.arange(k)])
        gains = np.where(sides == 0, 0, tau - (sides < 0)) @ Z @ edges
        slopes = np.where(directions > 0, 1 - tau, tau) - directions * gains
        flat = np.flatnonzero(slopes < TIED * min(tau, 1 - tau) * lengths)
        if flat.size == 0:
            break
        slot = flat[0]
        move = Z @ edges[:, slot] * directions[slot]
        ahead = np.flatnonzero(sides * move > NEGLIGIBLE * np.abs(move).max())
        entering = ahead[np.argmin(r[ahead] / move[ahead])]
        r -= r[entering] / move[entering] * move
        sides[basis[slot]], sides[entering] = -directions[slot], 0
        basis[slot] = entering
    return basis, sides
