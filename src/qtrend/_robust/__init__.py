"""The default interval, which allows for autocorrelation and heavy tails.

Read ``probes`` first. It takes its columns from ``cosines``, corrects for the noise's
``spectrum``, and smooths over ``ties``. ``bands`` widens an interval to hold along a curve.
"""

from .bands import simultaneous_critical
from .cosines import Cosines
from .probes import PROBES, Probed, Residuals, probe_covariance, too_short
from .spectrum import Spectrum
from .ties import Ties

__all__ = ["PROBES", "Cosines", "Probed", "Residuals", "Spectrum", "Ties"]
__all__ += ["probe_covariance", "simultaneous_critical", "too_short"]
