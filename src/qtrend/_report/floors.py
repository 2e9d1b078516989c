"""Values that pile up at a floor, as they do at a detection limit."""

import numpy as np

from qtrend._checks import Array

FEWEST_COPIES = 5
LONG_STRETCH = 200  # rows; a sixth of the series is always enough
MOST_LEVELS = 40  # Each costs a pass through the series.


def reached_floors(values: Array, resid: Array, t: Array, tau: float) -> dict[float, int]:
    """Return the floors that the fit comes down to, each with the number of values held at it.

    A limit may change, so a floor need only hold for a long stretch of time: one with no
    lower value, and with far more copies of the floor than of the next value up.
    """
    levels, counts = np.unique(values, return_counts=True)
    common = np.flatnonzero(counts[:-1] >= FEWEST_COPIES)
    excess = counts[common] - counts[common + 1]
    floors, moment = {}, np.cumsum(np.diff(t, prepend=t[0]) > 0)
    for place in np.sort(common[np.argsort(-excess, kind="stable")[:MOST_LEVELS]]):
        held, breaks = values == levels[place], t[values < levels[place]]
        stretch = np.searchsorted(breaks, t, "left") + np.searchsorted(breaks, t, "right")
        lengths, copies = np.bincount(stretch), np.bincount(stretch, held)
        piled = (lengths >= min(len(t) / 6, LONG_STRETCH)) & (copies >= FEWEST_COPIES)
        piled &= copies >= tau / 2 * lengths
        piled[1::2] = False  # These rows are at the very time of a lower value.
        held &= piled[stretch]
        if not (resid[held] >= 0).any():
            continue
        meanwhile = piled[stretch] & (t >= t[held][0]) & (t <= t[held][-1])
        higher = values[meanwhile & ~held]
        next_up = (higher == higher.min(initial=np.inf)).sum()
        stands_out = held.sum() >= max(1.5 * next_up + 3, counts[place] / 2)
        # A river also dwells on its lowest stage, but only for a few short spells.
        spells = np.count_nonzero(np.diff(moment[held]) > 1) + 1
        if stands_out and (spells >= 10 or held.mean() >= 0.02):
            floors[float(levels[place])] = int(held.sum())
    return floors
