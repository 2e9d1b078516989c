"""Each explorable answers the keyboard with the right numbers, and has a static fallback."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]
PAGES = {
    "check-loss": "notebooks/01_check_loss.html",
    "coverage": "notebooks/04_relaxed_intervals.html",
    "memory": "notebooks/09_noise_with_memory.html",
}


def move(figure, label, key):
    """Press a key on a control, require the drawing to change, and return the new readout."""
    before = figure.locator(".panels").inner_html()
    figure.locator(".controls").get_by_label(label).press(key)
    drawing = figure.locator(".panels").inner_html()
    assert drawing != before and "NaN" not in drawing
    return figure.get_by_role("status").inner_text()


def numbers(pattern, text):
    return [float(found.replace("−", "-")) for found in re.findall(pattern, text)]


def test_outlier_drags_least_squares_but_not_the_median(visit):
    figure = visit(PAGES["check-loss"]).page.locator(".explorable")
    slopes = r"slope (?:is )?(−?\d\.\d+)"
    median, mean = numbers(slopes, figure.get_by_role("status").inner_text())
    new_median, new_mean = numbers(slopes, move(figure, "Outlier", "End"))
    assert new_median == median and new_mean > mean
    assert numbers(r"(\d+) below", move(figure, "Quantile level", "Home"))[0] <= 0.05 * 25
    assert numbers(r"(\d+) above", move(figure, "Quantile level", "End"))[0] <= 0.05 * 25


def test_coverage_follows_the_exponent_the_law_and_the_size(visit):
    figure = visit(PAGES["coverage"]).page.locator(".explorable")
    assert "T = 101 and α = 0.50, coverage is 92.80%" in move(figure, "Exponent", "End")
    assert "coverage is 95.05%" in move(figure, "Laplace", "ArrowRight")
    # 0.9456488 from the binomial sum; rounding the normal quantile to 1.96 would give 94.57%.
    assert "coverage is 94.56%" in move(figure, "Gaussian", "ArrowRight")
    assert "T = 500,001 and α = 0.50, coverage is 95.00%" in move(figure, "Sample size", "End")
    assert f"{500_001**0.3:.2f} times the standard" in move(figure, "Exponent", "Home")


def test_memory_breaks_the_iid_intervals_but_not_the_robust_ones(visit):
    figure = visit(PAGES["memory"]).page.locator(".explorable")
    hits = r"(\d+) (?:of 100 iid|robust)"
    assert min(numbers(hits, move(figure, "Autocorrelation", "Home"))) >= 88
    iid, robust = numbers(hits, move(figure, "Autocorrelation", "End"))
    assert iid < 60 and robust > 80
    assert figure.locator(".miss").count() == 200 - iid - robust


@pytest.mark.parametrize("name", PAGES)
def test_static_figure_stands_alone_without_javascript(visit, name):
    page = visit(PAGES[name], scripts=False).page
    fallback = page.locator(f".cell:has(+ #explorable-{name}) figure img")
    expect(fallback).to_be_visible()
    expect(page.locator(f"#explorable-{name}")).to_be_hidden()


def test_maths_and_explorable_work_when_opened_from_disk(visit, site):
    page = visit(PAGES["check-loss"], root=f"{site.as_uri()}/").page
    expect(page.locator(".equation mjx-container").first).to_be_visible()
    assert "τ = 0.55" in move(page.locator(".explorable"), "Quantile level", "ArrowRight")
