"""The series of the case studies, and a simulated twin of each."""

from qtrend.datasets._catalogue import CATALOGUE as _CATALOGUE
from qtrend.datasets._loading import available, download, load, load_or_twin
from qtrend.datasets._snapshots import CorruptDataError, DataUnavailableError
from qtrend.datasets._twins import TwinTruth, twin, twin_truth

NAMES = tuple(_CATALOGUE)

__all__ = ["NAMES", "CorruptDataError", "DataUnavailableError", "TwinTruth"]
__all__ += ["available", "download", "load", "load_or_twin", "twin", "twin_truth"]
