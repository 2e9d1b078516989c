"""Write the chapters as student notebooks, with checks in place of solutions (`make course`)."""

import argparse
import hashlib
import json
import posixpath
import re
import sys
from collections.abc import Callable
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from qtrend.course import answer_key
from tools import chapters

_EXERCISE = re.compile(r"\*\*Exercise (\d+\.\d+)")
_LINK = re.compile(r"(?<![\\\w`])!?\[([^\[\]]*)\]\(([^()\s]+)\)")
_MYST = re.compile(r"^\s*(```+|:::+)\{|\{[\w:-]+\}`", re.MULTILINE)
_TEACHERS_ONLY = {"book/teaching.md"}
_MANIFEST = ".generated.json"


def student_copy(chapter: NotebookNode) -> NotebookNode:
    """The chapter with its outputs, and room to work where each solution stood."""
    cells = []
    for cell, solution in _with_solutions(chapter.cells):
        tags = chapters.tags(cell)
        cell = nbformat.from_dict(cell)
        if {"hide-input", "hide-cell"} & set(tags):
            cell.metadata["jupyter"] = {"source_hidden": True}
        cells.append(cell)
        if "question" in tags:
            cells.append(nbformat.v4.new_markdown_cell("*Your answer:*"))
        elif "exercise" in tags:
            cells.extend(_workspace(cell, solution))
    copy: NotebookNode = nbformat.v4.new_notebook(cells=cells, metadata=chapter.metadata)
    return copy


def _with_solutions(cells: list[NotebookNode]) -> list[tuple[NotebookNode, list[NotebookNode]]]:
    """Each cell that stays, with the solution cells that follow it."""
    groups: list[tuple[NotebookNode, list[NotebookNode]]] = []
    for cell in cells:
        if "solution" in chapters.tags(cell):
            groups[-1][1].append(cell)
        else:
            groups.append((cell, []))
    return groups


def _workspace(exercise: NotebookNode, solution: list[NotebookNode]) -> list[NotebookNode]:
    heading = _EXERCISE.match(exercise.source)
    if not heading:
        raise ValueError(f"An exercise must start like **Exercise 3.1: {exercise.source[:40]!r}")
    number = heading[1]
    cells = [
        nbformat.v4.new_markdown_cell("*Your reasoning:*"),
        nbformat.v4.new_code_cell(f"# Your code for Exercise {number}"),
    ]
    for output in chapters.outputs(solution):
        if chapters.role(output) == "answer":
            details = output.metadata.qtrend
            source = (
                "from qtrend.course import check\n\n"
                "my_answer = None  # Replace None with your number.\n"
                f'check(my_answer, exercise="{number}", digits={details.digits}, '
                f'key="{answer_key(number, details.accepted)}")'
            )
            cells.append(nbformat.v4.new_code_cell(source, metadata={"tags": ["check"]}))
    return cells


def course_files(root: Path) -> dict[str, bytes]:
    """The student notebooks and the pages that they link to, by their path in the course."""
    notebooks = {}
    for name in chapters.notebooks(root):
        notebooks[f"notebooks/{name}.ipynb"] = student_copy(_current(name, root))
    files: dict[str, bytes] = {}

    def include(path: str) -> bool:
        """Add a linked file if a student can read it in Jupyter; say whether it is there."""
        if path in notebooks or path in files:
            return True
        if path in _TEACHERS_ONLY or not path.startswith("book/") or not (root / path).is_file():
            return False
        content = (root / path).read_bytes()
        if path.endswith(".md") and _MYST.search(content.decode()):
            return False
        files[path] = content  # Before following its links, which may lead back to it.
        if path.endswith(".md"):
            files[path] = _keep_live_links(content.decode(), path, include).encode()
        return True

    for path, notebook in notebooks.items():
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = _keep_live_links(cell.source, path, include)
        files[path] = chapters.serialise(notebook)
    return files


def _current(name: str, root: Path) -> NotebookNode:
    script = root / "notebooks" / f"{name}.py"
    if script.exists() and script.with_suffix(".ipynb").exists():
        chapter = chapters.stored(name, root)
        in_step = chapters.sources(chapter) == chapters.sources(chapters.read(script))
        if in_step and not chapters.output_faults(chapter):
            return chapter
    raise ValueError(f"The outputs of {name} are not current. Run `make notebooks` first.")


def _keep_live_links(markdown: str, page: str, include: Callable[[str], bool]) -> str:
    """Reduce to its text each link whose target cannot be in the course."""

    def rewrite(link: re.Match[str]) -> str:
        target = link[2].partition("#")[0]
        if "://" in target or not Path(target).suffix[1:].isalpha():
            return link[0]
        path = posixpath.normpath(posixpath.join(posixpath.dirname(page), target))
        return link[0] if include(path) else link[1]

    return _LINK.sub(rewrite, markdown)


def write_course(files: dict[str, bytes], folder: Path) -> None:
    """Replace what an earlier run wrote, but never a file that someone has worked in."""
    manifest = folder / _MANIFEST
    earlier = json.loads(manifest.read_text()) if manifest.exists() else {}
    present = [path for path in sorted({*files, *earlier}) if (folder / path).exists()]
    for path in present:
        if _digest((folder / path).read_bytes()) != earlier.get(path):
            raise ValueError(
                f"{folder / path} holds someone's changes, so nothing was written. "
                "Move it away, or choose another folder."
            )
    for path in present:
        (folder / path).unlink()
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
    manifest.write_text(json.dumps({path: _digest(content) for path, content in files.items()}))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def main(arguments: list[str] | None = None, root: Path = chapters.ROOT) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.student_copies", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("_build/course"))
    folder = parser.parse_args(arguments).folder
    try:
        write_course(course_files(root), folder)
    except (ValueError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    print(f"Hand out the folder {folder}. Students open the files in {folder / 'notebooks'}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
