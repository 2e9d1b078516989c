"""pyproject.toml, requirements.txt and environment.yml describe one environment."""

import ast
import re
import sys
import tomllib
from importlib.metadata import distributions, packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import qtrend
from tools.chapters import ROOT
from tools.wheel_hook import book_sources

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PROJECT = PYPROJECT["project"]
LINES = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
PINS = [Requirement(line) for line in LINES if not line.startswith("#")]
PYTHONS = re.findall(r"Python :: (3\.\d+)", " ".join(PROJECT["classifiers"]))
MACHINES = ["linux x86_64", "linux aarch64", "darwin arm64", "darwin x86_64", "win32 AMD64"]


def described(machine, python):
    """The values of the environment markers on another machine."""
    system, processor = machine.split()
    return {
        "sys_platform": system,
        "os_name": "nt" if system == "win32" else "posix",
        "platform_machine": processor,
        "python_version": python,
        "python_full_version": f"{python}.9",
    }


def applying(requirements, environment):
    return [r for r in requirements if r.marker is None or r.marker.evaluate(environment)]


def declared(*extras):
    """The plain install's requirements and these extras', with references to extras expanded."""
    lines = [line for extra in extras for line in PROJECT["optional-dependencies"][extra]]
    found = set(map(Requirement, PROJECT["dependencies"]))
    for requirement in map(Requirement, lines):
        found |= declared(*requirement.extras) if requirement.name == "qtrend" else {requirement}
    return found


def pinned(**environment):
    return {
        canonicalize_name(pin.name): next(iter(pin.specifier)).version
        for pin in applying(PINS, environment)
    }


def imported_packages(pattern):
    """For each third-party module that these files import, the packages that provide it."""
    modules = set()
    for path in ROOT.glob(pattern):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    providers = packages_distributions()
    return {
        # Numba is imported but not installed on some machines.
        module: set(map(canonicalize_name, providers.get(module, [module])))
        for module in modules - sys.stdlib_module_names - {"qtrend", "qtrend_reader"}
    }


def test_every_pin_is_exact_and_names_no_address():
    for pin in PINS:
        assert pin.url is None and [spec.operator for spec in pin.specifier] == ["=="], pin


@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("machine", MACHINES)
def test_pins_satisfy_pyproject(machine, python):
    environment = described(machine, python)
    versions = pinned(**environment)
    assert len(versions) == len(applying(PINS, environment)), "a package is pinned twice"
    needed = declared("dev") | set(map(Requirement, PYPROJECT["build-system"]["requires"]))
    for requirement in applying(needed, environment):
        assert versions[canonicalize_name(requirement.name)] in requirement.specifier, requirement


@pytest.mark.parametrize("machine", [*MACHINES, "linux ppc64le", "freebsd14 amd64"])
def test_numba_is_asked_for_only_where_it_has_wheels(machine):
    environment = described(machine, PYTHONS[-1])
    has_wheels = machine in MACHINES and machine != "darwin x86_64"
    assert ("numba" in {r.name for r in applying(declared("dev"), environment)}) == has_wheels
    assert [name in pinned(**environment) for name in ("numba", "llvmlite")] == [has_wheels] * 2


def test_pins_are_closed_under_dependencies():
    # `make` installs the pins without resolving them, so nothing may be left out.
    versions = pinned()
    installed = {canonicalize_name(package.name): package for package in distributions()}
    at_pin = [name for name in installed if installed[name].version == versions.get(name)]
    assert at_pin
    for name in at_pin:
        for needed in map(Requirement, installed[name].requires or []):
            if needed.marker is None or needed.marker.evaluate({"extra": ""}):
                assert versions[canonicalize_name(needed.name)] in needed.specifier, (name, needed)


def test_conda_gets_the_same_pins_on_a_supported_python():
    python, *rest = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    version = re.fullmatch(r"python=(3\.\d+)", python)[1]
    assert version in SpecifierSet(PROJECT["requires-python"])
    assert f"Programming Language :: Python :: {version}" in PROJECT["classifiers"]
    assert rest == ["pip", {"pip": ["-r requirements.txt", "-e ."]}]


def test_the_plain_install_is_what_the_package_imports():
    imported = imported_packages("src/**/*.py")
    del imported["IPython"]  # Imported only to display something inside a notebook.
    plain = {canonicalize_name(requirement.name) for requirement in declared()}
    assert not [module for module, packages in imported.items() if not packages & plain]
    # The standard library's zoneinfo reads tzdata on systems that have no time zone files.
    assert plain - set().union(*imported.values()) == {"tzdata"}


def test_the_notebooks_extra_covers_what_the_chapters_import():
    provided = {canonicalize_name(r.name) for r in declared("notebooks")} | {"ipython"}
    imported = imported_packages("notebooks/*.py")
    assert imported and not [name for name, packages in imported.items() if not packages & provided]


def test_the_wheel_takes_the_books_sources_and_no_caches(tmp_path):
    wanted = ["_config.yml", "book/_ext/boxes.py", "book/index.md", "notebooks/01_a.ipynb"]
    unwanted = [
        "_build/html/index.html",
        "book/.ipynb_checkpoints/index-checkpoint.md",
        "book/_ext/__pycache__/boxes.pyc",
        "notebooks/Untitled.ipynb",
        "notebooks/private.csv",
    ]
    for name in wanted + unwanted:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert [path.as_posix() for path in book_sources(tmp_path)] == wanted


def test_the_citation_and_the_changelog_give_the_packages_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    newest = re.search(r"^## (.*)", (ROOT / "book/manual/changelog.md").read_text("utf-8"), re.M)
    assert citation["version"] == newest[1] == qtrend.__version__


def lines(pattern):
    return [len(path.read_text("utf-8").splitlines()) for path in ROOT.glob(pattern)]


def test_the_map_lists_every_folder_with_its_size():
    page = (ROOT / "book/manual/contributing.md").read_text("utf-8")
    rows = re.findall(r"^\| `(qtrend\S*?)/(?:\*.py)?` \|.*\| ([\d,]+) \|$", page, re.M)
    folders = {
        path.parent.relative_to(ROOT / "src").as_posix() for path in ROOT.glob("src/**/*.py")
    }
    assert {folder for folder, _ in rows} == folders
    for folder, size in rows:
        assert abs(sum(lines(f"src/{folder}/*.py")) - int(size.replace(",", ""))) < 100, folder


def test_the_helper_stays_thin():
    model = lines("src/qtrend/*.py")
    assert len(model) <= 14 and sum(model) <= 1600
    assert sum(lines("src/qtrend/**/*.py")) < 5600
    assert sum(lines("src/qtrend_reader/*.py")) <= 3300


def test_the_tools_import_no_private_name():
    sources = "\n".join(path.read_text("utf-8") for path in ROOT.glob("tools/*.py"))
    imports = re.findall(r"^\s*(?:from|import) qtrend.*", sources, re.M)
    assert imports and not [line for line in imports if re.search(r"[ .]_[a-z]", line)]


def test_no_propertys_docstring_would_be_taken_for_a_type():
    # The API page reads whatever precedes a colon on the first line as the property's type.
    classes = [qtrend.TrendFit, qtrend.QuantileFan, qtrend.Summary]
    docs = [v.__doc__ for cls in classes for v in vars(cls).values() if isinstance(v, property)]
    assert docs and not [doc for doc in docs if ": " in doc.splitlines()[0]]
