import io
import json
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest

import qtrend
from qtrend.cli import _book


@pytest.fixture
def flow(tmp_path):
    """Twenty years of months with a minimum in January 2010, two blanks and three absent rows."""
    months = pd.date_range("2000", periods=240, freq="MS", name="date")
    t = np.arange(240)
    noise = np.random.default_rng(0).normal(size=240)
    y = pd.Series((t - 120) ** 2 / 200 + 5 * np.sin(np.pi * t / 6) + noise, months, name="flow")
    y.iloc[[10, 11]] = np.nan
    y = y.drop(months[50:53])
    y.to_csv(tmp_path / "flow.csv")
    return y


def test_the_report_says_what_was_read_and_found(run, flow):
    status, out, err = run("fit flow.csv --degree 2 --season year:1")
    assert (status, err) == (0, "")
    for text in ("237", "2000-01 to 2019-12", "1 month", "2 of the values; 3 of the steps"):
        assert text in out.partition("\n\n")[0]
    assert out.endswith(f"{qtrend.fit(flow, degree=2, seasons={'year': 1}).summary()}\n")
    assert "slope per year" in out and "Turning point" in out


def test_json_agrees_with_the_library(run, flow):
    status, out, _ = run("fit flow.csv --tau 0.25 0.75 --degree 2 --season 12 --level 0.9 --json")
    report = json.loads(out)
    read = report.pop("read")
    assert report == qtrend.fit(flow, [0.25, 0.75], 2, {12: 1}).summary(0.9).to_dict()
    assert (status, read["rows"], read["missing"], read["gaps"]) == (0, 237, 2, 3)


@pytest.mark.parametrize(
    "command",
    [
        "fit --tau 0.25 0.75 flow.csv",
        "fit flow.csv --tau .25,.75",
        "fit flow.csv --tau .75 --tau .25",
    ],
)
def test_ways_to_list_quantiles(run, flow, command):
    fits = json.loads(run(command + " --json")[1])["fits"]
    assert [fit["tau"] for fit in fits] == [0.25, 0.75]


def test_reading_options_reach_the_reader(run, tmp_path):
    rows = [f"{site};0{day}/02/2020;{day}.000;1" for day in (1, 1, 2, 3, 4) for site in "AB"]
    text = "\n".join(["site;día;q;r", *rows, "A;05/02/2020;ice;2", "A;06/02/2020;?!;2", "A;9;9;9"])
    (tmp_path / "a.csv").write_bytes(text.encode("cp850"))
    _, out, err = run(
        "fit a.csv --time día --value 2 --day-first --decimal , --missing ice -5 --repeats mean "
        "--where site=A --separator ';' --encoding cp850 --lines :13 --skip-bad --json "
        "--timezone Europe/Madrid --no-guess-missing"
    )
    assert err == ""
    report = json.loads(out)
    assert (report["start"], report["read"]["rows"], report["missing"]) == ("2020-02-01", 6, 2)
    assert report["fits"][0]["coefficients"]["t"]["estimate"] == pytest.approx(1000)
    assert any("'?!'" in warning for warning in report["warnings"])


@pytest.mark.parametrize("time", ["--time a b", "--time a,b", "--time a --time b"])
def test_several_time_columns_from_standard_input(run, monkeypatch, time):
    text = "a,b,c\n" + "".join(f"2020,{month},{month % 5}\n" for month in range(1, 13))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert "2020-01 to 2020-12" in run(f"fit - {time}")[1]


@pytest.mark.parametrize(
    ("command", "message", "expected"),
    [
        ("", "required", 2),
        ("fit", "No file", 1),
        ("fit absent.csv", "Cannot open 'absent.csv'", 1),
        ("fit .", "Cannot open", 1),
        ("fit flow.csv --value depth", "no column 'depth'", 1),
        ("fit flow.csv --tau 95", "between 0 and 1", 1),
        ("fit flow.csv --tau nan", "between 0 and 1", 1),
        ("fit flow.csv --level 95", "--level", 1),
        ("fit flow.csv --degree 1000", "--degree", 1),
        ("fit flow.csv --degree two", "--degree", 2),
        ("fit flow.csv --season month", "--season takes", 1),
        ("fit flow.csv --season year year:2", "twice", 1),
        ("fit flow.csv --season year:7", "aliased", 1),
        ("fit flow.csv --lines 1:2", "too short", 1),
        ("fit flow.csv --lines 5", "--lines", 2),
        ("fit flow.csv --where flow", "COL=TEXT", 1),
        ("fit flow.csv --day-first --month-first", "not allowed", 2),
        ("fit flow.csv --plot a.bmp", ".png", 1),
        ("fit flow.csv --plot absent/a.png", "does not exist", 1),
        ("fit flow.csv --colour", "unrecognized", 2),
        ("book flow.csv", "exists", 1),
        ("book flow.csv/inside", "flow.csv", 1),
    ],
)
def test_a_mistake_is_one_line(run, flow, command, message, expected):
    status, out, err = run(command)
    assert (status, out) == (expected, "")
    assert err.startswith("qtrend: error: ") and err.count("\n") == 1 and message in err


def test_a_constant_series_gives_valid_json_and_a_warning(run, tmp_path):
    (tmp_path / "a.csv").write_text("".join(f"{year},5\n" for year in range(1950, 2000)))
    report = json.loads(run("fit a.csv --degree 2 --json")[1])
    assert report["fits"][0]["coefficients"]["t"]["lower"] is None
    assert "constant" in " ".join(report["warnings"])


def test_a_figure_replaces_a_file_only_when_told(run, flow, tmp_path):
    figure = tmp_path / "a.png"
    figure.write_text("mine")
    status, _, err = run("fit flow.csv --plot a.png")
    assert status == 1 and "--overwrite" in err and figure.read_text() == "mine"
    assert run("fit flow.csv --tau 0.1 0.9 --plot a.png --overwrite")[0] == 0
    assert figure.read_bytes().startswith(b"\x89PNG")
    flow.to_csv(figure)
    assert "being read" in run("fit a.png --plot a.png --overwrite")[2]


def test_a_name_stays_text(run, flow, tmp_path):
    name = r"<b>$\nonsense{$ cost"
    flow.rename(name).to_csv(tmp_path / "a.csv")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        status, out, _ = run("fit a.csv --plot a.svg")
    assert status == 0 and name in out
    assert name in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()


def test_the_book_goes_only_into_a_new_or_empty_folder(run, tmp_path):
    (tmp_path / "my book").mkdir()
    status, out, _ = run("book 'my book'")
    assert status == 0 and "cd 'my book'" in out and "jupyter-book build ." in out
    written = {path.name for path in (tmp_path / "my book").rglob("*")}
    assert {"_config.yml", "01_check_loss.ipynb", "01_check_loss.py", "jupytext.toml"} <= written
    assert "__pycache__" not in written

    mine = tmp_path / "my book" / "_toc.yml"
    mine.write_text("mine")
    assert run("book 'my book'")[0] == 1
    assert mine.read_text() == "mine"


def test_a_failed_copy_leaves_nothing_behind(run, tmp_path, monkeypatch):
    def fill_the_disk(source, target):
        target.write_text("half")
        raise OSError(28, "No space left on device", str(target))

    monkeypatch.setattr(_book, "_copy", fill_the_disk)
    status, _, err = run("book new")
    assert status == 1 and "No space left" in err
    assert list(tmp_path.iterdir()) == []


def test_orthogonalize_can_be_turned_off(run, flow):
    raw = qtrend.fit(flow, seasons={"year": 1}, orthogonalize=False).params["t"]
    for flag, agrees in (("--no-orthogonalize", True), ("", False)):
        fits = json.loads(run(f"fit flow.csv --season year --json {flag}")[1])["fits"]
        assert (fits[0]["coefficients"]["t"]["estimate"] == pytest.approx(raw)) == agrees
