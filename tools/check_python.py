"""Refuse a Python that the pins do not support. `make` runs this before it installs anything.

It must run on the old Pythons that it refuses, so it reads pyproject.toml without tomllib.
"""

import argparse
import re
import sys
from pathlib import Path


def supported() -> "list[str]":
    pyproject = (Path(__file__).resolve().parents[1] / "pyproject.toml").read_text(encoding="utf-8")
    return re.findall(r"Programming Language :: Python :: (3\.\d+)", pyproject)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--environment", help="the existing environment that this Python is in")
    parser.add_argument("--wanted", help="the version that the user asked for, such as 3.13")
    arguments = parser.parse_args()
    found, versions = f"{sys.version_info[0]}.{sys.version_info[1]}", supported()
    place = f'The environment "{arguments.environment}" has' if arguments.environment else "This is"
    if found not in versions:
        example = f"make PYTHON=python{versions[-1]}"
        remedy = f"Name another: {example}"
        if arguments.environment:
            remedy = f"Make a new one: {example} VENV=.venv-{versions[-1]}"
        sys.exit(
            f"{place} Python {found}, but the pinned packages need Python {versions[0]} to "
            f"{versions[-1]}.\n{remedy}"
        )
    if arguments.wanted not in (None, found):
        sys.exit(
            f"{place} Python {found}, but PYTHON is {arguments.wanted}.\n"
            f"Leave PYTHON out, or make a new environment by adding VENV=.venv-{arguments.wanted}"
        )


if __name__ == "__main__":
    main()
