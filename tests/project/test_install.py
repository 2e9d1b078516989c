"""The command works outside the checkout, installed from a wheel and from a git URL.

Each install goes into a new environment that borrows this one's dependencies, so none needs the
network.
"""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import venv
from email import message_from_bytes
from pathlib import Path
from zipfile import ZipFile

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
SOURCES = ".gitattributes pyproject.toml LICENSE _config.yml _toc.yml src tools book notebooks"


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A copy of the working tree, so that the tests see changes that are not yet committed."""
    copy = tmp_path_factory.mktemp("project")
    for name in [*SOURCES.split(), *(path.name for path in ROOT.glob("README*"))]:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(project, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, cwd=project)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def git_url(project):
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    identity = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        run("git", *step, cwd=project)
    return f"git+{project.as_uri()}"


def install(source, folder):
    """Install into a new environment, and return the folder of its programs."""
    venv.create(folder, symlinks=os.name != "nt")
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    query = "import sysconfig; print(sysconfig.get_path('purelib'))"
    packages = Path(run(programs / "python", "-c", query, cwd=folder).strip())
    # A folder named in a .pth file is searched last, and its own .pth files are not followed,
    # so the editable install of the checkout stays out of sight.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    pip = [programs / "python", "-m", "pip", "install", "--ignore-installed", "--no-compile"]
    run(*pip, *offline, source, cwd=folder)
    return programs


@pytest.mark.parametrize("source", ["wheel", "git_url"])
def test_both_commands_work_outside_the_checkout(source, request, project, tmp_path):
    programs = install(request.getfixturevalue(source), tmp_path / "environment")
    where = run(programs / "python", "-c", "import qtrend; print(qtrend.__file__)", cwd=tmp_path)
    assert Path(where.strip()).is_relative_to(tmp_path)

    # Each new install compiles the solver afresh. That is worth waiting for once; the second
    # install fits a constant, which needs no regression.
    slope = 2 if source == "wheel" else 0
    rows = [f"{1950 + t};{7 + slope * (t + 45 * (t % 7 == 3))},5" for t in range(70)]
    (tmp_path / "flow.csv").write_text("\n".join(["year;flow", *rows]))
    command = ["fit", "flow.csv", "--degree", "1" if slope else "0", "--json", "--plot", "flow.png"]
    report = json.loads(run(programs / "qtrend", *command, cwd=tmp_path))
    estimates = [row["estimate"] for row in report["fits"][0]["coefficients"].values()]
    assert estimates == pytest.approx([5.5, 2] if slope else [7.5])
    assert (tmp_path / "flow.png").read_bytes().startswith(b"\x89PNG")

    run(programs / "python", "-m", "qtrend", "book", "copy", cwd=tmp_path)
    pages = re.findall(r"(?:file|root): (\S+)", (tmp_path / "copy/_toc.yml").read_text("utf-8"))
    needed = [page + (".ipynb" if page.startswith("notebooks") else ".md") for page in pages]
    needed += [path.relative_to(project) for path in project.glob("book/_*/**/*.*")]
    assert len(pages) > 12
    for name in ["_config.yml", *needed]:
        assert (tmp_path / "copy" / name).read_bytes() == (project / name).read_bytes()


def test_the_plain_install_leaves_the_tools_of_the_book_to_an_extra(wheel):
    with ZipFile(wheel) as archive:
        name = next(name for name in archive.namelist() if name.endswith("/METADATA"))
        required = message_from_bytes(archive.read(name)).get_all("Requires-Dist")
    plain = " ".join(line for line in required if "extra ==" not in line)
    assert "numba" in plain and not re.search("jupyt|sphinx|sympy|scikit|pytest", plain)
    assert any(re.match("jupyter-book.*extra == .book.", line) for line in required)
