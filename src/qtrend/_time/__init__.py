"""From a series' index to the model's time t = 1, 2, ..., and back.

``observations`` checks the series. ``step`` finds its sampling step and builds an ``axis``,
which converts both ways. ``numbered`` says what an index of bare numbers stands for.
"""

from .axis import TimeAxis
from .observations import Observations, observations

__all__ = ["Observations", "TimeAxis", "observations"]
