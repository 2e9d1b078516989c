"""Choose the column that holds the values."""

import numpy as np

from .cell_kinds import EMPTY, NUMBER
from .columns import RANGES, Profile, TimeParts
from .context import Context, ReadError, listing, quote
from .table import Table
from .vocabulary import fold, time_role, words_of

NOT_VALUES = {"flag", "flags", "qc", "qn", "quality", "code", "cd", "id", "status", "symbol"}
_ROW_NUMBERS = {"unnamed", "index", "row", "rownames", "record", "no", "n"}
_VALUES = {"value", "obs value", "valor", "valeur", "valore", "wert", "waarde"}


def find_value(table: Table, columns: list[Profile], parts: TimeParts, context: Context) -> int:
    used = {column for _, column in parts}
    free = [c for c in range(len(columns)) if c not in used]
    numeric = [c for c in free if columns[c].kind == NUMBER]
    # Fields beyond the header's last name are for the caller to ask for.
    last_named = max((c for c, name in enumerate(table.names) if name), default=len(columns))
    if any(columns[c].varies for c in numeric if c <= last_named):
        numeric = [c for c in numeric if c <= last_named]
    empty = [c for c in free if columns[c].kind == EMPTY and table.names[c]]
    likely = [c for c in numeric if not _is_bookkeeping(columns[c], columns[parts[0][1]])]
    varied = [c for c in likely if columns[c].varies]
    likely = [c for c in likely if not NOT_VALUES & set(words_of(table.names[c]))]
    steady = (likely if len(numeric) == 1 else []) if empty else likely or numeric
    called_value = [c for c in numeric + empty if " ".join(words_of(table.names[c])) in _VALUES]
    found = [c for c in likely if columns[c].varies] or steady
    found = called_value if len(called_value) == 1 else found
    labels = [table.label(c) for c in found or free if table.names[c] or columns[c].kind != EMPTY]
    if len(found) != 1:
        problem = "Several columns could hold the values:" if found else "Found no column of values"
        among = f"{'' if found else ' among'} {listing(labels)}" if labels else ""
        raise ReadError(f"{problem}{among}. Choose one with value=COLUMN (--value COLUMN).")
    if passed := [table.label(c) for c in varied if c != found[0]]:
        choice = f"from {quote(labels[0])} and not from {listing(passed, 5)}"
        context.note(f"Took the values {choice}; to change, set value (--value).")
    return found[0]


def all_values(table: Table, columns: list[Profile], parts: TimeParts) -> list[int]:
    """Every column that has a name or numbers, apart from the times and row numbers."""
    used = [column for _, column in parts]
    free = [
        c for c, one in enumerate(columns) if c not in used and (one.name or one.kind == NUMBER)
    ]
    return [
        c
        for c in free
        if columns[c].kind != NUMBER or not _is_bookkeeping(columns[c], columns[used[0]])
    ]


def _is_bookkeeping(column: Profile, time: Profile) -> bool:
    """Row numbers, and the time written in another way."""
    role, words = time_role(column.name), words_of(column.name)
    if role in RANGES and fold(column.name) not in ("mm", "min") and column.can_be(role):
        return True
    if role == "date" and fold(column.name) != "data" and column.is_ordered():
        return True
    if column.is_years():
        return role == "year" or np.array_equal(np.floor(column.numbers), time.numbers)
    head = column.numbers[:50]
    counts = len(head) >= 3 and bool((np.diff(head) == 1).all())
    return counts and (words[0] in _ROW_NUMBERS if words else head[0] in (0, 1))
