"""Walk downhill from vertex to vertex of the check loss.

A vertex is a fit through k rows, the basis. Releasing one of them, up or down, moves the fit
along an edge. Each step takes the steepest edge and follows it to its lowest point, where a
new row joins the basis. When no edge leads down, the vertex is a minimum. Start at ``_walk``.

Z is the design, transposed and orthonormalised; r holds the residuals; psi is tau for rows
above the fit, tau - 1 below it and 0 in the basis; and ``edges`` is the inverse of the basis.
"""

import numpy as np
from numpy.typing import NDArray

from qtrend._checks import Array

from .compiling import MATRIX, REAL, VECTOR, compiled

Rows = NDArray[np.integer]  # unsigned in the hot loops, where negative indexing would cost time
Sides = NDArray[np.int8]  # +1 above the fit, -1 below it, 0 on it or undecided

MAX_ERROR_GROWTH = 1e6  # Worse-conditioned columns need extended precision.
FLAT = 1e-11  # Slopes gentler than this, per unit of movement, are rounding error.
NEARLY_FLAT = 1e-8  # Generous, because a closer look at an edge costs only time.
FAILED, UNIQUE, MAYBE_TIED = 0, 1, 2  # how a descent can end


@compiled()
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@compiled()
def _subtract(a: Array, factor: float, b: Array) -> None:
    for i in range(len(a)):
        a[i] -= factor * b[i]


@compiled()
def _combine(Z: Array, weights: Array, out: Array) -> None:
    """Set out = weights @ Z, four rows at a time to save trips to memory."""
    k, n = Z.shape
    for i in range(n):
        out[i] = 0.0
    for j in range(0, k - 3, 4):
        a, b, c, d = weights[j], weights[j + 1], weights[j + 2], weights[j + 3]
        for i in range(n):
            out[i] += a * Z[j, i] + b * Z[j + 1, i] + c * Z[j + 2, i] + d * Z[j + 3, i]
    for j in range(k - k % 4, k):
        _subtract(out, -weights[j], Z[j])


@compiled()
def _orthonormalise(Z: Array, pull: Array, growth: Array) -> bool:
    """Apply Gram-Schmidt to the rows of Z, carrying pull along; False if it is unsafe.

    ``growth`` receives the squared factor by which each row's rounding error has grown.
    """
    for j in range(len(Z)):
        error = _dot(Z[j], Z[j])
        for earlier in range(j):
            overlap = _dot(Z[j], Z[earlier])
            _subtract(Z[j], overlap, Z[earlier])
            pull[j] -= overlap * pull[earlier]
            error += overlap * overlap * growth[earlier]
        square = _dot(Z[j], Z[j])
        growth[j] = error / square
        if not (growth[j] < MAX_ERROR_GROWTH**2 and square > 1e-280):
            return False
        scale = 1 / np.sqrt(square)
        pull[j] *= scale
        for i in range(Z.shape[1]):
            Z[j, i] *= scale
    return True


@compiled()
def _weighted_select(keys: Array, rows: Rows, count: np.uintp, move: Array, target: float) -> int:
    """Quickselect the place, in key order, where the weights abs(move) add up to target.

    Rows with smaller keys end up before that place.
    """
    low, high = 0, int(np.intp(count)) - 1
    while low < high:
        middle = (low + high) // 2
        pivot, pivot_row = keys[middle], rows[middle]
        keys[middle], rows[middle] = keys[high], rows[high]
        split, weight = low, 0.0
        for i in range(max(low, 0), high):
            key, row = keys[i], rows[i]
            keys[i], rows[i] = keys[split], rows[split]
            keys[split], rows[split] = key, row
            # No branch to mispredict; equal keys go to alternate sides.
            smaller = (key < pivot) | ((key == pivot) & (i & 1 == 1))
            weight += abs(move[row]) * smaller
            split += smaller
        keys[high], rows[high] = keys[split], rows[split]
        keys[split], rows[split] = pivot, pivot_row
        if weight >= target and split > low:
            high = split - 1
        else:
            target -= weight + abs(move[pivot_row])
            if target <= 0 or split == high:
                return split
            low = split + 1
    return low


@compiled()
def _line_search(
    r: Array, psi: Array, move: Array, descent: float, reach: float, steps: Array, rows: Rows
) -> int:
    """Find the lowest point of an edge; return its place in steps and rows, or -1.

    Row i is crossed at step r[i] / move[i], which raises the slope by abs(move[i]). Few rows
    are crossed, so only those within a guessed reach are ranked.
    """
    factor, cuts_left = 4.0, 3
    while True:
        rise, crossings = 0.0, 0
        for i in range(len(r)):
            crossed = (psi[i] * (r[i] - reach * move[i]) < 0) & (psi[i] * move[i] > 0)
            rows[i] = crossed
            crossings += crossed
            rise += abs(move[i]) if crossed else 0.0
        if not rise >= descent:
            if not reach < np.inf:
                return -1
            reach, factor = max(reach * factor, 1e-300), 4 * factor
        elif cuts_left and rise > 3 * descent and crossings > 16 + len(r) // 16:
            reach, factor, cuts_left = reach * descent / rise, 2.0, cuts_left - 1
        else:
            break
    count = np.uintp(0)
    for i in range(len(r)):
        is_crossed = rows[i]
        rows[count] = i
        count += is_crossed
    for place in range(np.intp(count)):
        steps[place] = r[rows[place]] / move[rows[place]]
    return _weighted_select(steps, rows, count, move, descent)


@compiled()
def _steepest_edge(
    edges: Array, gradient: Array, basis: Rows, tau: float, flat: float
) -> tuple[int, float, float]:
    """Return the slot to release (-1 at a minimum), the direction, and the rate of descent."""
    best, steepest, direction, descent = -1, flat, 0.0, 0.0
    filling = False
    for slot in range(len(basis)):
        filling |= basis[slot] < 0
    for slot in range(len(basis)):
        if filling and basis[slot] >= 0:
            continue
        gain = _dot(edges[slot], gradient)
        # The released row itself costs 1 - tau if the fit rises, and tau if it falls.
        cost = 0.0 if filling else (1 - tau if gain > 0 else tau)
        if abs(gain) < cost:
            continue
        length = np.sqrt(_dot(edges[slot], edges[slot]))
        if abs(gain) - cost > steepest * length or (filling and best < 0):
            best, steepest = slot, (abs(gain) - cost) / length
            direction = 1.0 if gain > 0 else -1.0
            # The margin stops the step at the near end of a flat stretch.
            descent = max(abs(gain) - cost - flat * length / 2, flat * length / 2)
    return best, direction, descent


@compiled()
def _verdict(Z: Array, psi: Array, pull: Array, edges: Array, basis: Rows, tau: float) -> int:
    """Check afresh that weights in [tau - 1, tau] on the basis balance all the other rows.

    A weight at either end of that range means that its edge is flat.
    """
    verdict = UNIQUE
    for j in range(len(Z)):
        pull[j] += _dot(Z[j], psi)
    for slot in range(len(Z)):
        weight = min(max(-_dot(edges[slot], pull), tau - 1), tau)
        length = np.sqrt(_dot(edges[slot], edges[slot]))
        if min(tau - weight, weight - (tau - 1)) < NEARLY_FLAT * length:
            verdict = MAYBE_TIED
        for j in range(len(Z)):
            pull[j] += weight * Z[j, basis[slot]]
    return verdict if np.sqrt(_dot(pull, pull)) < 1e-9 * min(tau, 1 - tau) + 1e-15 else FAILED


@compiled()
def _reweight(Z: Array, psi: Array, gradient: Array, row: int, weight: float) -> None:
    change, psi[row] = weight - psi[row], weight
    for j in range(len(Z)):
        gradient[j] += change * Z[j, row]


@compiled()
def _exchange(edges: Array, slot: int, z: Array) -> None:
    """Put row z in a slot: each edge must lift its own basis row by one, and move no other."""
    scale = 1 / _dot(edges[slot], z)
    for j in range(len(z)):
        edges[slot, j] *= scale
    for other in range(len(z)):
        if other != slot:
            _subtract(edges[other], _dot(edges[other], z), edges[slot])


@compiled()
def _walk(
    Z: Array, r: Array, psi: Array, tau: float, pull: Array, basis: Rows,
    edges: Array, gradient: Array, move: Array, steps: Array, rows: Rows,
) -> int:  # fmt: skip
    """Descend from residuals r with weights psi. The last five arrays are workspace."""
    k, n = Z.shape
    for j in range(k):
        gradient[j] = pull[j] + _dot(Z[j], psi)  # minus the gradient of the loss
        basis[j] = -1  # The slot starts empty, and its edge is a coordinate axis.
        for other in range(k):
            edges[j, other] = 1.0 if j == other else 0.0
    sparsity = _dot(r, psi) / n / (tau * (1 - tau))  # a guess at 1 / curvature, learnt as we go
    flat = FLAT * min(tau, 1 - tau) + 1e-16
    for _ in range(200 + 100 * k):
        slot, direction, descent = _steepest_edge(edges, gradient, basis, tau, flat)
        if slot < 0:
            return _verdict(Z, psi, pull, edges, basis, tau)
        for j in range(k):
            edges[slot, j] *= direction
        _combine(Z, edges[slot], move)
        square = _dot(edges[slot], edges[slot])
        unit = descent / square + 1 / np.sqrt(square * n)
        place = _line_search(r, psi, move, descent, 1.5 * sparsity * unit, steps, rows)
        if place < 0:
            return FAILED
        entering, step = rows[place], steps[place]
        _subtract(r, step, move)
        # Among tied rows steps shrink a billionfold at once, so forget long steps quickly.
        sparsity = min((sparsity + abs(step) / unit) / 2, 30 * abs(step) / unit + 1e-9 * sparsity)

        for crossed in range(place):
            row = rows[crossed]
            _reweight(Z, psi, gradient, row, tau - 1 if psi[row] > 0 else tau)
        if basis[slot] >= 0:
            _reweight(Z, psi, gradient, basis[slot], tau - 1 if direction > 0 else tau)
        _reweight(Z, psi, gradient, entering, 0.0)
        basis[slot], r[entering] = entering, 0.0
        for j in range(k):
            steps[j] = Z[j, entering]
        _exchange(edges, slot, steps[:k])
    return FAILED


@compiled(MATRIX, VECTOR, REAL, VECTOR, VECTOR)
def descend(X: Array, y: Array, tau: float, start: Array, fixed: Array) -> tuple[int, Rows, Sides]:
    """Minimise the check loss less ``fixed @ beta``; return the verdict, basis and sides.

    ``fixed`` is the sum of psi * x over any rows that preprocessing has set aside. It fails if
    the columns are ill conditioned, the loss has no floor, or the final check does not pass.
    """
    n, k = X.shape
    Z, edges, pull, gradient = np.empty((k, n)), np.empty((k, k)), np.empty(k), np.empty(k)
    r, psi, move, steps = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    basis, rows, sides = np.empty(k, np.intp), np.empty(n, np.uintp), np.empty(n, np.int8)
    for first in range(0, n, 256):  # Transposing in blocks keeps X in the processor's cache.
        for j in range(k):
            source, target = X[first : first + 256, j], Z[j, first : first + 256]
            for i in range(len(target)):
                target[i] = source[i]
    for j in range(k):
        pull[j] = fixed[j]
    _combine(Z, start, move)
    for i in range(n):
        r[i] = y[i] - move[i]
        psi[i] = tau if r[i] > 0 else tau - 1
    found = FAILED
    if _orthonormalise(Z, pull, np.empty(k)):
        found = _walk(Z, r, psi, tau, pull, basis, edges, gradient, move, steps, rows)
    for i in range(n):
        sides[i] = int(psi[i] > 0) - int(psi[i] < 0)
    return found, basis, sides
