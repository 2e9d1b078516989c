"""Record what release 0.1.0, commit 9e3d8df, returns for the calls in `release_calls`.

The numbers always come from that commit, never from the code under test. After adding a call,
run this from the top of a clone, in the project's environment::

    old=$(mktemp -d)
    git archive 9e3d8df | tar -x -C "$old"
    PYTHONPATH="$old/src" python tests/release/release_record.py
"""

import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import release_calls
from release_harness import RECORDED, run, signature

import qtrend
from qtrend import cli, course, datasets, noise, style

ROOT = Path(qtrend.__file__).resolve().parents[2]


def public_names():
    """Each public name, with its parameters if a user may call it."""
    found = {}
    for module in (qtrend, cli, course, datasets, noise):
        found |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    for name, value in vars(style).items():
        if name.isupper() or getattr(value, "__module__", None) == style.__name__:
            found[f"qtrend.style.{name}"] = value
    fan = qtrend.fit(release_calls.yearly(), [0.3, 0.7], 2)
    examples = [fan, fan[0.3], fan[0.3].turning_point(), fan.summary()]
    examples += [noise.LAWS["laplace"], datasets.twin_truth("temperature")]
    for example in examples:
        (owner,) = (name for name, value in found.items() if value is type(example))
        members = (name for name in dir(example) if not name.startswith("_"))
        found |= {f"{owner}.{name}": getattr(example, name) for name in members}
    # The other classes are built from private parts.
    return {
        name: signature(name) if inspect.isroutine(value) or value is datasets.TwinTruth else None
        for name, value in found.items()
    }


def flags():
    helps = (release_calls.command(f"{name} --help")[1] for name in ("", "fit", "book"))
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", " ".join(helps))))


def student_checks():
    """Each check cell of the student notebooks, with the answers that its solution accepts."""
    checks = {}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "tools.student_copies", folder], cwd=ROOT, check=True)
        for copy in sorted(Path(folder, "notebooks").glob("*.ipynb")):
            cells = [cell for cell in _cells(copy) if "check" in cell["metadata"].get("tags", [])]
            outputs = (
                output.get("metadata", {}).get("qtrend", {})
                for cell in _cells(ROOT / "notebooks" / copy.name)
                for output in cell.get("outputs", [])
            )
            answers = [output["accepted"] for output in outputs if output.get("role") == "answer"]
            for cell, accepted in zip(cells, answers, strict=True):
                source = "".join(cell["source"])
                exercise = re.search(r'exercise="(.*?)"', source)[1]
                checks[exercise] = {"cell": source, "accepted": accepted}
    return checks


def _cells(path):
    return json.loads(path.read_text(encoding="utf-8"))["cells"]


def _layout(value, depth):
    """JSON with a line for each result, so that a diff can be read."""
    if depth == 3 or not isinstance(value, dict) or not value:
        return json.dumps(value, allow_nan=False)
    margin = " " * depth
    rows = (f"{margin} {json.dumps(key)}: {_layout(x, depth + 1)}" for key, x in value.items())
    return "{\n" + ",\n".join(rows) + f"\n{margin}}}"


def main():
    if (ROOT / "tests" / "release").exists() or not (ROOT / "tools").exists():
        sys.exit(f"qtrend comes from {ROOT}, which is not a copy of the release.\n\n{__doc__}")
    recorded = {
        "names": public_names(),
        "flags": flags(),
        "student checks": student_checks(),
        "results": {name: run(call) for name, call in release_calls.CALLS.items()},
    }
    RECORDED.write_text(_layout(recorded, 0) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
