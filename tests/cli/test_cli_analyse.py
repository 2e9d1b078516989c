"""``qtrend analyse``, on one column and on all of them."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

import qtrend

NAMES = ["flow (m³/s)", "=A1", "+1", "@x", "-y"]


@pytest.fixture
def table(tmp_path):
    t = np.arange(120)[:, None]
    y = t / 24 + 3 * np.sin(t * np.pi / 6) + np.random.default_rng(0).normal(size=(120, 5))
    frame = pd.DataFrame(
        y.round(4), pd.date_range("2000", periods=120, freq="MS", name="date"), NAMES
    )
    frame.iloc[:20, 1] = np.nan
    frame.assign(broken=["oops", *y[1:, 0]]).to_csv(tmp_path / "a.csv")
    return frame


def test_the_verdict_comes_first(run, table, tmp_path):
    status, out, err = run("analyse a.csv --value flow --plot a.png")
    report = qtrend.analyse(table[NAMES[0]]).summary()
    assert (status, err) == (0, "") and " ".join(out.split()).startswith(f"{report.verdict} File")
    assert "Rows     120" in out and str(report).endswith(out.split("\n\n")[-2])
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    data = json.loads(run("analyse a.csv --value flow --json")[1])
    assert data.pop("read")["rows"] == 120 and data == report.to_dict()


def test_the_flags_override_the_choices(run, table):
    data = json.loads(run("analyse a.csv --value flow --degree 2 --season none --json")[1])
    assert list(data["fits"][0]["coefficients"]) == ["const", "t", "t^2"]


def test_all_columns_give_the_librarys_table_with_names_as_text(run, table, tmp_path):
    status, out, err = run("analyse a.csv --all-columns --out t.csv --tau 0.4")
    expected = qtrend.analyse_columns(table, 0.4)
    assert (status, err) == (0, "") and " ".join(out.split()).startswith(expected.verdict)
    assert "broken: Cannot read 'oops'" in out and "of the 6 columns have warnings" in out
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        *rows, broken = csv.DictReader(file)
    assert [row["column"] for row in rows] == [NAMES[0], "'=A1", "'+1", "'@x", "'-y"]
    np.testing.assert_allclose([float(row["q"]) for row in rows], expected.table["q"])
    assert broken["estimate"] == "" and "'oops' on line 2" in broken["warnings"]

    data = json.loads(run("analyse a.csv --all-columns --json --tau 0.4")[1])
    assert data["regional"] == pytest.approx(expected.regional.to_dict(), rel=1e-6)
    assert [row["column"] for row in data["columns"]] == [*NAMES, "broken"]
    assert data["columns"][-1]["p"] is None


@pytest.mark.parametrize(
    ("flags", "message", "expected"),
    [
        ("--all-columns --out mine.csv", "exists; give --out another name.", 1),
        ("--all-columns --out a.csv", "being read", 1),
        ("--all-columns --out t.xlsx", "ending in .csv", 1),
        ("--value flow --plot mine.png", "exists; give --plot another name.", 1),
        ("--value flow --plot mine.png --overwrite", "unrecognized", 2),
        ("--out t.csv", "--all-columns", 1),
        ("--all-columns --tau 0.1 0.9", "one --tau", 1),
        ("--all-columns --plot b.png", "neither --plot", 1),
    ],
)
def test_nothing_is_overwritten_and_a_mistake_is_named(
    run, table, tmp_path, flags, message, expected
):
    for name in ("mine.csv", "mine.png"):
        (tmp_path / name).write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = run(f"analyse a.csv {flags}")
    assert (status, out) == (expected, "") and message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_station_numbers_are_not_hours_and_the_advice_works(run, table, tmp_path):
    rows = [table.iloc[:, [0]].assign(station=number) for number in (101, 102)]
    pd.concat(rows).iloc[:, ::-1].sort_index().to_csv(tmp_path / "long.csv")
    status, _, err = run("analyse long.csv --value flow")
    assert status == 1 and "--where=station=" in err
    assert "Rows     120" in run("analyse long.csv --value flow --where=station=101")[1]
