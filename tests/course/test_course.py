import numpy as np
import pytest
import sympy

from qtrend.course import answer, answer_key, check


def verdict(attempt, truth, digits=3, exercise="1.1"):
    key = answer_key(exercise, answer(truth, digits).accepted())
    return check(attempt, exercise=exercise, digits=digits, key=key)


@pytest.mark.parametrize(
    ("value", "digits", "shown"),
    [
        (0.5, 3, "0.500"),
        (-1234.5, 3, "-1230"),
        (9.996, 3, "10.0"),
        (0.125, 2, "0.13"),
        (0.125 - 1e-16, 2, "0.13"),
        (9.8562e-5, 3, "9.86e-5"),
        (4.2e12, 2, "4.2e+12"),
        (-0.0, 2, "0"),
        (np.float32(0.1), 2, "0.10"),
        (np.int64(562), 3, "562"),
        (sympy.sqrt(2), 4, "1.414"),
    ],
)
def test_answer_shows_the_digits_asked_for(value, digits, shown):
    assert repr(answer(value, digits)) == f"Answer: {shown} ({digits} significant digits)"


@pytest.mark.parametrize("attempt", [0.667, 2 / 3, 0.6674, sympy.Rational(2, 3), np.float64(0.667)])
def test_right_answers_pass_rounded_or_not(attempt):
    assert verdict(attempt, 2 / 3)


@pytest.mark.parametrize("attempt", [0.666, 0.668, 0.67, -0.667, 6.67, 0])
def test_wrong_answers_fail_without_revealing_the_right_one(attempt):
    result = verdict(attempt, 2 / 3)
    assert not result
    assert "not right" in repr(result) and "667" not in repr(result)


@pytest.mark.parametrize("truth", [0.125, 0.12499, 0.12501])
@pytest.mark.parametrize("sign", [1, -1])
def test_either_rounding_passes_at_a_boundary(truth, sign):
    results = [bool(verdict(sign * x, sign * truth, 2)) for x in (0.11, 0.12, 0.13, 0.14)]
    assert results == [False, True, True, False]


def test_the_exact_value_passes_at_any_scale_and_a_near_miss_fails():
    rng = np.random.default_rng(0)
    values = [*(rng.normal(size=200) * 10.0 ** rng.integers(-20, 20, 200)), 1.0, 0.9996, 0.9995]
    for truth in values:
        assert verdict(truth, truth) and verdict(float(f"{truth:.2e}"), truth)
        assert not verdict(truth * 1.03, truth)
    assert verdict(0, 0.0) and not verdict(0.001, 0.0)


def test_no_answer_is_not_an_error_and_not_right():
    result = verdict(None, 2 / 3)
    assert not result and "no answer yet" in repr(result)


def test_equal_answers_have_different_keys():
    assert answer_key("1.1", ["5.00e-01"]) != answer_key("2.1", ["5.00e-01"])


@pytest.mark.parametrize("value", [np.nan, np.inf, "half", [1, 2], np.ones(2), sympy.Symbol("x")])
def test_what_is_not_one_number_is_refused(value):
    with pytest.raises(ValueError, match="one finite number"):
        answer(value)
    with pytest.raises(ValueError, match="one finite number"):
        verdict(value, 1.0)


@pytest.mark.parametrize("digits", [0, 11, 2.5])
def test_impossible_digits_are_refused(digits):
    with pytest.raises(ValueError, match="digits must be"):
        answer(1.0, digits)
