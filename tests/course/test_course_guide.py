"""The teaching guide points at things that exist, and its sums add up."""

import re

from tools import chapters

GUIDE = (chapters.ROOT / "book/teaching.md").read_text(encoding="utf-8")
BOOK = "\n".join(path.read_text(encoding="utf-8") for path in chapters.ROOT.glob("notebooks/*.py"))


def column_sums(heading):
    """For each table with this column, the sum of the column."""
    sums = []
    for table in re.findall(r"(?:^\|.*\n)+", GUIDE, re.MULTILINE):
        header, _, *rows = ([c.strip() for c in row.split("|")] for row in table.splitlines())
        if heading in header:
            sums.append(sum(int(row[header.index(heading)]) for row in rows if "Total" not in row))
    return sums


def test_the_sections_and_exercises_that_it_names_exist():
    sections = set(re.findall(r"\*([^*\n]+)\*", GUIDE))
    assert sections and not sections - set(re.findall(r"^# ##+ (.*)", BOOK, re.MULTILINE))
    plan = "\n".join(re.findall(r"^\| \d\. .*", GUIDE, re.MULTILINE))
    exercises = set(re.findall(r"\d+\.\d+", plan))
    assert exercises and not exercises - set(re.findall(r"\*\*Exercise (\d+\.\d+)", BOOK))


def test_the_minutes_and_marks_add_up():
    assert column_sums("Minutes") == [90] * 6 + [120]
    assert column_sums("Marks") == [100]
