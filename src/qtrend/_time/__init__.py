"""From a series' index to the model's time t = 1, 2, ..., and back.

``observations`` checks the series. ``step`` finds its sampling step and builds an ``axis``,
which converts both ways. ``numbered`` says what an index of bare numbers stands for.
``seasons`` turns periods into steps, and ``covariates`` matches further columns to the times.
"""

from .axis import TimeAxis
from .observations import Observations, as_floats, observations
from .seasons import Harmonic, Seasons, harmonics

__all__ = ["Harmonic", "Observations", "Seasons", "TimeAxis"]
__all__ += ["as_floats", "harmonics", "observations"]
