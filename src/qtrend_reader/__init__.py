"""Read time series from a table, as people and publishers really save them.

``read`` takes a file through these modules in turn:

1. ``files`` unpacks it, and ``decoding`` or ``workbooks`` turns it into lines.
2. ``separators`` splits the lines, ``layout`` finds the header, and ``table`` cuts the columns.
3. ``columns`` describes them for ``choose_time`` and ``choose_value``.
4. ``parse_times`` and ``calendar_rules`` make the index, and ``parse_values`` the values.
5. ``row_checks`` accounts for every row that is undated, misshapen or repeated.

Cells are judged by shape: ``digit_shapes`` groups them, and ``cell_kinds`` sorts each group with
``date_patterns`` and ``vocabulary``. ``context`` holds the options and limits, and ``flags`` offers
the options to a command line.
"""

from .context import ReadError, ReadWarning
from .read import read_columns, read_series

__all__ = ["ReadError", "ReadWarning", "read_columns", "read_series"]
