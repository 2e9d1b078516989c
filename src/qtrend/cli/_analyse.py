"""``qtrend analyse``: a verdict on one column of a file, or on all of them."""

import argparse
import json
import re
import textwrap
from pathlib import Path

from qtrend import analyse, analyse_columns
from qtrend_reader import flags, read_columns

from ._arguments import add_shared, check_destination, checked
from ._fit import report_on

HELP = "say whether a series has a trend, with a model chosen from the data"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: qtrend analyse stations.csv --all-columns --out slopes.csv"
    add_shared(parser)
    parser.add_argument("--all-columns", action="store_true", help="give a slope for each column")
    parser.add_argument("--out", type=Path, metavar="TABLE", help="save those slopes as csv")
    parser.set_defaults(overwrite=None)


def run(arguments: argparse.Namespace) -> str:
    if not arguments.all_columns:
        if arguments.out:
            raise ValueError("--out saves the table of --all-columns; add that, or use --json.")
        return report_on(arguments, analyse)
    source, model = checked(arguments)
    if arguments.plot or arguments.value or isinstance(model["tau"], list):
        raise ValueError("--all-columns takes one --tau, and neither --plot nor --value.")
    check_destination(arguments, "out", ".csv")
    frame = read_columns(source, **flags.options(arguments))
    notes, own_notes = frame.attrs["notes"], frame.attrs.pop("column_notes")
    many = analyse_columns(frame, level=arguments.level, **model)
    table = many.table.rename_axis("column").reset_index()
    table["warnings"] = [
        " ".join([*own, found] if size or not own else own).strip()
        for own, found, size in zip(own_notes, table["warnings"], table["nobs"], strict=True)
    ]
    if arguments.out:
        # A spreadsheet would run text that starts like a formula, unless an apostrophe comes first.
        names = table["column"].map(lambda name: re.sub(r"^(?=\s*[-+=@])", "'", name))
        table.assign(column=names).to_csv(
            arguments.out, index=False, mode="x", encoding="utf-8-sig"
        )
    notes = [*many.warnings, *notes]
    if arguments.json:
        report = {"verdict": many.verdict, "seasons": many.seasons, "warnings": notes}
        report["regional"] = json.loads(many.regional.to_json(double_precision=15))
        report["columns"] = json.loads(table.to_json(orient="records", double_precision=15))
        return json.dumps(report, indent=2)
    prose = [many.verdict, f"Chosen: seasons={many.seasons or None}.", *notes]
    doubted = table[table["warnings"] != ""].sort_values("p", na_position="first")
    prose += [f"{row.column}: {row.warnings}" for row in doubted[:5].itertuples()]
    saved = f"Saved the table as {arguments.out}." if arguments.out else "--out saves them all."
    prose.append(f"{len(doubted):,} of the {len(table):,} columns have warnings. {saved}")
    first, *rest = (textwrap.fill(text, 80) for text in prose)
    listing = many.table.iloc[:, :-1].to_string(float_format="{:.3g}".format, max_rows=20)
    return "\n\n".join([first, listing, *rest])
