"""Whatever worked in release 0.1.0 still works, and gives the same numbers.

A later release may add names, optional arguments, flags, JSON keys, pages and warnings. If a test
here fails, mend the code: `recorded.json` comes from the release alone (see `release_record`).
"""

import json
from decimal import Decimal
from functools import cache

import pytest
from release_calls import CALLS
from release_harness import RECORDED, differences, run, signature, watching

RELEASE = json.loads(RECORDED.read_text(encoding="utf-8"))
SIGNATURES = {name: found for name, found in RELEASE["names"].items() if found is not None}
# What the manual lists under **options.
OPTIONS = ["noise", "scale", "relax", "seed", "replications", "block_length"]


@cache
def outcome(name):
    with watching(RELEASE["names"]) as used:
        return run(CALLS[name]), used


@pytest.mark.parametrize("name", sorted({*RELEASE["results"], *CALLS}))
def test_results_are_those_of_the_release(name):
    found = list(differences(RELEASE["results"][name], outcome(name)[0], name))
    assert not found, "\n".join(found)


def test_every_released_name_argument_and_flag_is_used():
    wanted = {*RELEASE["names"], *(f"flag {flag}" for flag in RELEASE["flags"])}
    for name, parameters in SIGNATURES.items():
        for parameter, kind, _ in parameters:
            keywords = OPTIONS if kind == "VAR_KEYWORD" else [parameter]
            wanted |= {f"{name}: {keyword} by keyword" for keyword in keywords}
            if kind == "POSITIONAL_OR_KEYWORD":
                wanted.add(f"{name}: {parameter} by position")
    unused = wanted.difference(*(outcome(name)[1] for name in CALLS))
    assert not unused, "\n".join(sorted(unused))


@pytest.mark.parametrize("name", [name for name in SIGNATURES if SIGNATURES[name]])
def test_parameters_keep_their_order_and_defaults(name):
    old, new = SIGNATURES[name], signature(name)
    positional = [parameter for parameter in old if parameter[1] == "POSITIONAL_OR_KEYWORD"]
    assert new[: len(positional)] == positional
    before, now = (
        {parameter: default for parameter, kind, default in found if not kind.startswith("VAR")}
        for found in (old, new)
    )
    assert before.items() <= now.items()
    assert "required" not in [now[parameter] for parameter in now.keys() - before.keys()]


@pytest.mark.parametrize("exercise", RELEASE["student checks"])
def test_student_notebooks_of_the_release_still_check_answers(exercise):
    check = RELEASE["student checks"][exercise]
    *setup, last = check["cell"].splitlines()
    cell = {}
    exec("\n".join(setup), cell)
    assert not eval(last, cell)

    right = sorted(Decimal(text) for text in check["accepted"])
    unit = Decimal(1).scaleb(right[0].as_tuple().exponent)
    for answer in [*right, right[0] + unit / 3]:
        assert eval(last, cell | {"my_answer": float(answer)})
    for answer in [right[0] - unit, right[-1] + unit, -right[0], 10 * right[0]]:
        assert not eval(last, cell | {"my_answer": float(answer)})
