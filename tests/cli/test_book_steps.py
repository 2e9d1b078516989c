"""The commands that `qtrend book` prints can be pasted into the user's shell."""

import os
import shutil
import subprocess

import pytest

from qtrend.cli._book import _next_steps

NAMES = ["my book", "R&D (draft)", "a^b", "%PATH%", "100% [v2]", "it's $HOME", "#1; x", "-x"]


def commands(folder, requirement=None, windows=True):
    lines = _next_steps(folder, requirement, windows).splitlines()
    return [line.strip() for line in lines if line.startswith("    ")]


@pytest.mark.parametrize(
    ("folder", "cmd", "powershell"),
    [
        (r"D:\my book", r'"D:\my book"', r"'D:\my book'"),
        ("R&D^(1)[2]", '"R&D^(1)[2]"', "'R&D^(1)[2]'"),
        (r"C:\%PATH%", r'"C:\"^%"PATH"^%', r"'C:\%PATH%'"),
        ("it's Ann’s $x", '"it\'s Ann’s $x"', "'it''s Ann’’s $x'"),
    ],
)
def test_windows_folders_are_quoted_for_each_shell(folder, cmd, powershell):
    assert commands(folder)[:2] == [f"cd /d {cmd}", f"cd -LiteralPath {powershell}"]


def test_the_requirement_is_one_argument_in_each_shell():
    requirement = "qtrend[book] @ file:///C:/my%20clone"
    cmd, _, powershell, *_ = commands("book", requirement)
    assert cmd == 'python -m pip install "qtrend[book] @ file:///C:/my"^%"20clone"'
    assert powershell == commands("book", requirement, windows=False)[0]
    assert powershell == f"python -m pip install '{requirement}'"


@pytest.mark.parametrize("windows", [True, False])
def test_no_command_has_a_comment(windows):
    shown = commands("book", "qtrend[book]", windows)
    assert "jupyter-book build ." in shown and "#" not in "".join(shown)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("shell", ["cmd", "powershell"] if os.name == "nt" else ["sh"])
def test_the_real_shell_enters_the_folder(shell, name, tmp_path):
    (tmp_path / name).mkdir()
    (tmp_path / name / "proof").write_text("arrived")
    cd = commands(name, windows=shell != "sh")[shell == "powershell"]
    done = subprocess.run(
        [shutil.which(shell), *(["-NoProfile", "-Command", "-"] if shell == "powershell" else [])],
        input=f"{cd}\n{'type' if shell == 'cmd' else 'cat'} proof\n".encode(),
        cwd=tmp_path,
        capture_output=True,
    )
    assert b"arrived" in done.stdout, done.stderr
