"""What a fit tells its reader: the ``summary``, its ``wording`` and ``doubts``, and ``plots``.

They are given finished numbers, and compute no fit or interval. ``plots`` loads matplotlib, so
it is imported only where it is used.
"""

from .summary import Findings, Summary
from .wording import caveats, verdict

__all__ = ["Findings", "Summary", "caveats", "verdict"]
