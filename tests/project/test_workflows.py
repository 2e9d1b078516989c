"""What the GitHub workflows name exists in the project."""

import re
import shlex

import pytest
import yaml

from tools.chapters import ROOT
from tools.check_python import supported

FILES = sorted((ROOT / ".github/workflows").glob("*.yml"))
JOBS = {
    f"{path.stem}.{name}": job
    for path in FILES
    for name, job in yaml.safe_load(path.read_text("utf-8"))["jobs"].items()
}
STEPS = [step for job in JOBS.values() for step in job["steps"]]
COMMANDS = [shlex.split(line) for step in STEPS for line in step.get("run", "").splitlines()]


def test_make_targets_exist():
    named = {words[1] for words in COMMANDS if words[0] == "make"}
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    assert named and named <= set(targets)


def test_paths_given_to_pip_and_pytest_exist():
    paths = [
        word
        for words in COMMANDS
        if words[0] == "python"
        for before, word in zip(words[2:], words[3:], strict=False)
        if word[0] != "-" and word != "install" and before not in ("-n", "-m", "--only-binary")
    ]
    assert paths and not [path for path in paths if not (ROOT / path).exists()]


def test_the_build_is_given_the_variables_that_it_reads():
    given = {name for step in STEPS for name in step.get("env", {}) if name.startswith("QTREND")}
    launch = (ROOT / "book/_ext/qtrend_book/launch.py").read_text("utf-8")
    assert given == set(re.findall(r'environ\.get\("(\w+)"', launch))


@pytest.mark.parametrize("job", ["pages.build", "test.test"])
def test_pythons_are_supported(job):
    (setup,) = [step for step in JOBS[job]["steps"] if "setup-python" in step.get("uses", "")]
    version = setup["with"]["python-version"]
    matrix = re.search(r"matrix\.(\w+)", version)
    assert set(JOBS[job]["strategy"]["matrix"][matrix[1]] if matrix else [version]) <= set(
        supported()
    )
