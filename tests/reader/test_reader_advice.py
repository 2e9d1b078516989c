"""Every remedy that a message names works, as a keyword and as a flag, and loses no good row."""

import ast
import json
import re
import shlex
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest
from reader_checks import invented, lines_of, notes, read, same, workbook

from qtrend import ReadError
from qtrend.cli import main

DAYS = invented(pd.date_range("2020-01-01", periods=24))
OTHER = invented(DAYS.index, seed=1)
MONTHS = invented(pd.date_range("2018", periods=24, freq="MS"))
QUARTERS = invented(pd.date_range("2014", periods=24, freq="QS"))
YEARS = invented(pd.Index(range(1980, 2020)))
AUTUMN = invented(pd.date_range("2020-10-25", periods=24, freq="h", tz="Europe/Madrid"))
SPRING = invented(pd.date_range("2020-03-29", periods=24, freq="h"))
EARLY = invented(pd.to_datetime([f"2020-{m}-{d}" for m in (1, 2, 5) for d in range(1, 9)]))
THOUSANDS = (DAYS * 100 + 1).round()


def file(series, pattern="%F", header="date;flow", separator=";"):
    return f"{header}\n{lines_of(series, pattern, separator)}"


def marked(series, mark, rows=(3, 9)):
    return series.astype(object).mask(np.isin(range(len(series)), rows), mark)


def both(pattern, one=DAYS, other=OTHER):
    return "".join(
        pattern.format(t=t, a=a, b=b) + "\n" for (t, a), b in zip(one.items(), other, strict=True)
    )


@dataclass
class Advice:
    """A file, words of the message, which of its remedies to follow, and the right series then.

    `fill` is what the user supplies where the message has a blank such as NAME, or no value.
    """

    content: str | bytes
    says: str
    option: str
    right: pd.Series
    choice: int = 0
    fill: object = None
    given: dict = field(default_factory=dict)


TWO_TABLES = file(DAYS) + "\nSecond gauge\n" + lines_of(OTHER)
BLOCKS = file(YEARS, "") + "".join(f"{t.year} Q{t.quarter};{v}\n" for t, v in QUARTERS.items())
BLOCKS += lines_of(MONTHS, "%b %Y")
LONG_NAME = "Discharge at the upper gauge " * 3
TWO_FOLDS = "date;" + ";".join(f"D{d}" for d in range(1, 32)) + "\n2021-02-01;"
TWO_FOLDS += ";".join(map(str, np.arange(31) + 0.5)) + "\n2021-03-01;" + ";".join(["7.5"] * 31)
FOLDED = pd.Series([*np.arange(28) + 0.5, *[7.5] * 31], pd.date_range("2021-02-01", "2021-03-31"))
SITES = "site;kind;date;flow\n" + both("Upper Nile;a;{t:%F};{a}\nB;a;{t:%F};{b}")
SITES += both("Upper Nile;b;{t:%F};{b}")
WATER_YEARS = "year;oct;nov;dec;jan\n" + both("{t};1;{a};3;{b}", YEARS, YEARS + 1)

ADVICE = {
    "day first": Advice(file(EARLY, "%d/%m/%Y"), "ambiguous", "day_first", EARLY),
    "month first": Advice(file(EARLY, "%m/%d/%Y"), "ambiguous", "day_first", EARLY, 1),
    "wrong order given": Advice(
        file(DAYS, "%m/%d/%Y"), "other way round", "day_first", DAYS, given={"day_first": True}
    ),
    "order by spacing": Advice(
        file(MONTHS, "%m/%d/%Y"),
        "evenly",
        "day_first",
        MONTHS.set_axis([pd.Timestamp(t.year, 1, t.month) for t in MONTHS.index]),
    ),
    "order of columns": Advice(lines_of(EARLY, "%m;%d;%Y"), "either way", "day_first", EARLY, 1),
    "year first": Advice(
        file(DAYS[:12].shift(12, "D"), "%y/%m/%d"),
        "year is first",
        "time_format",
        DAYS[:12].shift(12, "D"),
        fill="%y/%m/%d",
    ),
    "packed": Advice(file(DAYS, "%d%m%Y"), "not YYYYMM", "time_format", DAYS, fill="%d%m%Y"),
    "odd pattern": Advice(
        file(DAYS, "day %j in %Y"), "pattern", "time_format", DAYS, fill="day %j in %Y"
    ),
    "half misread": Advice(
        file(DAYS, "%Y-%d-%m"), "misread too", "time_format", DAYS, fill="%Y-%d-%m"
    ),
    "not spreadsheet days": Advice(
        file(DAYS.set_axis(range(40_000, 40_024)), ""),
        "spreadsheet",
        "time_format",
        DAYS.set_axis(range(40_000, 40_024)),
    ),
    "not quarters": Advice(
        file(DAYS.set_axis([y + q / 10 for y in range(1990, 1996) for q in (1, 2, 3, 4)]), ""),
        "quarter",
        "time_format",
        DAYS.set_axis([y + q / 10 for y in range(1990, 1996) for q in (1, 2, 3, 4)]),
    ),
    "not years": Advice(
        file(DAYS.set_axis(range(1490, 1514)), ""),
        "as years",
        "time_format",
        DAYS.set_axis(range(1490, 1514)),
    ),
    "a row that is no observation": Advice(
        file(DAYS[:9]) + "Subtotal;77\n" + lines_of(DAYS[9:]), "as a time", "skip_bad", DAYS
    ),
    "clocks went back": Advice(
        file(AUTUMN, "%F %R"), "went back", "timezone", AUTUMN, fill="Europe/Madrid"
    ),
    "offset changes": Advice(
        file(AUTUMN, "%F %R%z"), "in UTC", "timezone", AUTUMN, fill="Europe/Madrid"
    ),
    "some zones": Advice(
        file(AUTUMN[:9], "%F %R%z") + lines_of(AUTUMN[9:], "%F %R"),
        "have none",
        "timezone",
        AUTUMN,
        fill="Europe/Madrid",
    ),
    "wrong zone": Advice(
        file(SPRING, "%F %R"),
        "skipped",
        "timezone",
        SPRING.tz_localize("UTC"),
        fill="UTC",
        given={"timezone": "CET"},
    ),
    "filler in the skipped hour": Advice(
        file(marked(SPRING, 0, [2]), "%F %R"),
        "filler",
        "skip_bad",
        SPRING.drop(SPRING.index[2]).tz_localize("CET"),
        given={"timezone": "CET"},
    ),
    "fillers after February": Advice(TWO_FOLDS, "month lacks", "skip_bad", FOLDED),
    "two values": Advice(
        "date;a;b\n" + both("{t:%F};{a};{b}"), "Several columns", "value", OTHER, fill="b"
    ),
    "a shortened name": Advice(
        f"date;{LONG_NAME};b\n" + both("{t:%F};{a};{b}"),
        f"'{LONG_NAME[:77]}...'",
        "value",
        DAYS,
        fill=LONG_NAME[:77] + "...",
    ),
    "one name twice": Advice(
        "date;a;a\n" + both("{t:%F};{a};{b}"),
        "positions 1, 2",
        "value",
        OTHER,
        fill=2,
        given={"value": "a"},
    ),
    "value passed over": Advice(
        "date;value;b\n" + both("{t:%F};{a};{b}"), "not from 'b'", "value", OTHER, fill="b"
    ),
    "water years": Advice(WATER_YEARS, "two calendar years", "value", YEARS, fill="nov"),
    "two times": Advice(
        "seen;revised;flow\n" + both("{t:%F};{b:%F};{a}", other=MONTHS.index),
        "could hold the time",
        "time",
        DAYS,
        fill="seen",
    ),
    "time passed over": Advice(
        "from;to;flow\n" + both("{b:%F};{t:%F};{a}", other=DAYS.index.shift(-1)),
        "not from 'to'",
        "time",
        DAYS,
        fill="to",
    ),
    "no time": Advice(
        "depth;flow\n" + lines_of(DAYS.set_axis(range(24)), ""),
        "no column of times",
        "time",
        DAYS.set_axis(range(24)),
        fill="depth",
    ),
    "repeats": Advice(
        file(DAYS) + lines_of(OTHER), "is repeated", "repeats", np.maximum(DAYS, OTHER), fill="max"
    ),
    "overlapping downloads": Advice(
        file(DAYS[:15]) + file(DAYS[10:]), "is repeated", "repeats", DAYS, fill="first"
    ),
    "stacked": Advice(SITES, "apart", "where", DAYS, given={"where": {"kind": "a"}}),
    "first table": Advice(TWO_TABLES, "2 tables", "lines", DAYS),
    "second table": Advice(TWO_TABLES, "2 tables", "lines", OTHER, 1, given={"value": "flow"}),
    "second header": Advice(
        file(DAYS) + "\n" + file(MONTHS, header="date;stage"), "2 tables", "lines", MONTHS, 1
    ),
    "block of years": Advice(BLOCKS, "3 tables", "lines", YEARS, given={"value": "flow"}),
    "block of quarters": Advice(BLOCKS, "3 tables", "lines", QUARTERS, 1, given={"value": "flow"}),
    "block of months": Advice(BLOCKS, "3 tables", "lines", MONTHS, 2, given={"value": "flow"}),
    "table above": Advice(
        file(MONTHS, header="date;stage;kind").replace("\n2", ";7\n2")
        + file(invented(pd.date_range("2021", periods=50))),
        "part of the heading",
        "lines",
        MONTHS,
    ),
    "data above a remark": Advice(
        lines_of(DAYS[:2]) + "sensor;replaced\n" + lines_of(DAYS[2:]),
        "part of the heading",
        "lines",
        DAYS,
    ),
    "not the header": Advice(
        "year ab cd ef\n".rjust(40) + both("{t} {a} {b:.1f}", YEARS, YEARS + 1),
        "not the header",
        "lines",
        YEARS,
        given={"value": 1},
    ),
    "separator": Advice(
        file(DAYS, header="date~flow", separator="~"), "no rows", "separator", DAYS, fill="~"
    ),
    "encoding": Advice(
        file(DAYS, header="date;průtok").encode("cp1250"),
        "not UTF-8",
        "encoding",
        DAYS,
        fill="cp1250",
    ),
    "wrong encoding": Advice(
        file(DAYS, header="date;débit").encode("cp1252"),
        "not valid",
        "encoding",
        DAYS,
        fill="cp1252",
        given={"encoding": "ascii"},
    ),
    "sheet": Advice(
        workbook(A=YEARS.items(), B=(YEARS + 1).round(1).items()),
        "Several sheets",
        "sheet",
        YEARS,
        fill="A",
    ),
    "decimal comma": Advice(
        file((THOUSANDS / 1000).map("{:.3f}".format)).replace(".", ",").replace(";", "\t"),
        "could be",
        "decimal",
        THOUSANDS / 1000,
    ),
    "thousands comma": Advice(
        file(THOUSANDS.map("{:,.0f}".format)).replace(";", "\t"),
        "could be",
        "decimal",
        THOUSANDS,
        1,
    ),
    "thousands point": Advice(
        file((THOUSANDS / 1000).map("{:.3f}".format)).replace(";", ","),
        "if it is",
        "decimal",
        THOUSANDS,
    ),
    "wrong mark given": Advice(file(DAYS), "decimal mark", "decimal", DAYS, given={"decimal": ","}),
    "unquoted decimal commas": Advice(
        file(DAYS).replace(".", ",").replace(";", ","), "inside a number", "decimal", DAYS
    ),
    "an unnamed column": Advice(
        "date,flow\n" + both("{t:%F},{a:.0f},{b:.0f}", THOUSANDS),
        "inside a number",
        "decimal",
        THOUSANDS,
        1,
    ),
    "a row that slid": Advice(
        file(marked(DAYS, "1;5", [3])), "usual 2 fields", "skip_bad", marked(DAYS, np.nan, [3])
    ),
    "own marks": Advice(
        file(marked(marked(DAYS, "no flow"), "-ice", [5])),
        "as a number",
        "missing",
        marked(DAYS, np.nan, [3, 5, 9]),
    ),
    "a further mark": Advice(
        file(marked(marked(DAYS, "ice"), "$dry", [5])),
        "as a number",
        "missing",
        marked(DAYS, np.nan, [3, 5, 9]),
        given={"missing": ["ice"]},
    ),
    "many marks": Advice(
        file(DAYS.astype(object).mask(DAYS.index.day < 8, [f"see note {d}" for d in range(24)])),
        "as a number",
        "skip_bad",
        DAYS.mask(DAYS.index.day < 8),
    ),
    "a code that was kept": Advice(
        file(marked(DAYS, -1)), "Kept -1", "missing", marked(DAYS, np.nan)
    ),
    "a code that is a value": Advice(
        file(marked(DAYS, -999)), "Took -999", "guess_missing", marked(DAYS, -999)
    ),
    "ND": Advice(file(marked(DAYS, "ND")), "raises low quantiles", "missing", marked(DAYS, 0)),
    "<LOD": Advice(
        file(marked(DAYS, "<LOD")), "raises low quantiles", "missing", marked(DAYS, 0), 1
    ),
    "BDL given": Advice(
        file(marked(marked(DAYS, "BDL"), "ice", [5])),
        "raises low quantiles",
        "missing",
        marked(marked(DAYS, 0), np.nan, [5]),
        given={"missing": ["BDL", "ice"]},
    ),
}


def flags_for(name, value):
    """The flags for an option that no message spells out."""
    if isinstance(value, bool):
        return ["--day-first"]
    items = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else np.ravel(value)
    return [f"--{name.replace('_', '-')}={item}" for item in items]


def remedy(advice):
    """The value and the flags that the message gives for the option."""
    try:
        message = notes(read(advice.content, **advice.given))
    except ReadError as error:
        message = str(error)
    assert advice.says in message
    if advice.fill is not None:
        flag = "--" + advice.option.replace("_", "-")
        assert re.search(rf"\b{advice.option}(=[A-Z]+)? \({flag}\b", message)
        return advice.fill, flags_for(advice.option, advice.fill)
    flags = r"""--(?:"[^"]*"|'[^']*'|[^)])*"""
    value, flags = re.findall(rf"\b{advice.option}=(.+?) \(({flags})\)", message)[advice.choice]
    return ast.literal_eval(value), shlex.split(flags)


@pytest.mark.parametrize("name", ADVICE)
def test_the_keyword_in_the_message_gives_the_right_series(name):
    advice = ADVICE[name]
    same(read(advice.content, **advice.given | {advice.option: remedy(advice)[0]}), advice.right)


@pytest.mark.parametrize("name", ADVICE)
def test_the_flag_in_the_message_gives_the_right_fit(name, tmp_path, capsys):
    def report(content, *flags):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        assert main(["fit", str(path), "--json", *flags]) == 0
        printed = json.loads(capsys.readouterr().out)
        return (
            printed["read"]["rows"],
            printed["nobs"],
            printed["start"],
            printed["fits"][0]["loss"],
        )

    advice = ADVICE[name]
    kept = [flags_for(*pair) for pair in advice.given.items() if pair[0] != advice.option]
    followed = report(advice.content, *sum(kept, []), *remedy(advice)[1])
    plain = ["--no-guess-missing", "--time=0", "--value=1", "--decimal=."]
    if not isinstance(advice.right.index, pd.DatetimeIndex):
        plain.append("--time-format=number")
    elif advice.right.index.tz:
        plain.append(f"--timezone={advice.right.index.tz}")
    assert followed == report(advice.right.to_csv(header=False), *plain)


def test_no_remedy_that_would_lose_good_rows_is_offered():
    mixed_marks = file(marked(DAYS, "2,5"))
    for text, options in [
        (mixed_marks, {}),
        (file(DAYS), {"decimal": ","}),
        (file(DAYS, "%Y-%d-%m"), {}),
        (file(DAYS, "%m/%d/%Y"), {"day_first": True}),
        (BLOCKS, {}),
    ]:
        with pytest.raises(ReadError) as refusal:
            read(text, **options)
        assert not re.search("skip_bad|missing=", str(refusal.value))
