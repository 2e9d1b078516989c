"""The committed notebooks are paired, current and real. nbval compares their outputs."""

import os
import re

import jupytext.config
import pytest

from tools import chapters
from tools.execution import execute
from tools.student_copies import student_copy

each_chapter = pytest.mark.parametrize("name", chapters.notebooks())


def figures(notebook):
    return [out for out in chapters.outputs(notebook.cells) if "image/png" in out.get("data", {})]


def test_the_contents_list_every_chapter():
    contents = (chapters.ROOT / "_toc.yml").read_text(encoding="utf-8")
    assert re.findall(r"notebooks/(\w+)", contents) == chapters.notebooks()
    assert set(chapters.CASE_STUDIES) < set(chapters.names())


@each_chapter
def test_script_agrees_with_notebook(name):
    script = chapters.ROOT / "notebooks" / f"{name}.py"
    assert chapters.sources(chapters.read(script)) == chapters.sources(chapters.stored(name))
    config = jupytext.config.load_jupytext_config(str(script))
    assert config.default_formats(str(script)) == "ipynb,py:percent"


@each_chapter
def test_outputs_are_executed_real_and_free_of_machine_detail(name):
    notebook = chapters.stored(name)
    assert chapters.output_faults(notebook) == []
    assert not any(chapters.text(out).startswith("Simulated data.") for out in figures(notebook))


@each_chapter
def test_cells_ran_once_and_in_order(name):
    counts = [c.execution_count for c in chapters.stored(name).cells if c.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))


@each_chapter
def test_no_cell_opts_out_of_the_comparison(name):
    pattern = re.compile(r"nbval[-_]|PYTEST_VALIDATE|raises-exception", re.IGNORECASE)
    cells = chapters.sources(chapters.stored(name))
    assert not [source for _, tags, source in cells if pattern.search(f"{tags} {source}")]


@each_chapter
def test_no_output_is_long_enough_to_hold_a_whole_series(name):
    for output in chapters.outputs(chapters.stored(name).cells):
        plain = output.get("text") or output.data.get("text/plain", "")
        assert len(re.findall(r"\d+\.\d+", plain)) < 150, plain[:200]


def test_cover_image_is_the_stored_figure():
    covers = [chapters.cover_figure(chapters.stored(name)) for name in chapters.names()]
    (cover,) = filter(None, covers)
    is_current = (chapters.ROOT / chapters.COVER).read_bytes() == cover
    assert is_current, "run `make notebooks`"


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in chapters.CASE_STUDIES],
)
def test_case_study_and_its_student_copy_run_on_the_twin_and_say_so(name, tmp_path):
    environment = {key: value for key, value in os.environ.items() if key != "QTREND_DATA"}
    # One run serves twice: first the student's copy, then the solutions that it leaves out.
    chapter = chapters.stored(name)
    notebook = student_copy(chapter)
    notebook.cells += [cell for cell in chapter.cells if "solution" in chapters.tags(cell)]
    execute(notebook, {**environment, "QTREND_CACHE": str(tmp_path)})

    outputs = list(chapters.outputs(notebook.cells))
    banners = [out for out in outputs if chapters.TWIN_BANNER in chapters.text(out)]
    assert banners and outputs.index(banners[0]) < outputs.index(figures(notebook)[0])
    assert all(chapters.text(out).startswith("Simulated data.") for out in figures(notebook))
    captions = [out for out in outputs if chapters.role(out) == "caption"]
    assert all("Simulated data." in out.data["text/markdown"] for out in captions)
    assert not [chapters.text(out) for out in outputs if out.get("name") == "stderr"]
    assert any("no answer yet" in chapters.text(out) for out in outputs)
    assert any("twin" in fault for fault in chapters.output_faults(notebook))
