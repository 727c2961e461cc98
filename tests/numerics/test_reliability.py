"""FORM and the sampling on limit states whose probabilities are known."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from checker.numerics.distributions import FROM_NORMAL
from checker.numerics.reliability import NoDesignPoint, analyse


class State:
    def __init__(self, *places):
        self.places = {str(number): place for number, place in enumerate(places)}

    def by_place(self, points):
        return {label: place(*points.T) for label, place in self.places.items()}

    def margins(self, points, place):
        found = self.by_place(points)
        return np.min(list(found.values()), axis=0) if place is None else found[place]

    def fails(self, points):
        margins = self.margins(points, None)
        return np.where(np.isnan(margins), np.nan, margins < 0)


def mapped(name, mean, deviation, u):
    return np.array([FROM_NORMAL[name](mean, deviation, one) for one in u])


def agrees(result, probability):
    return abs(result.probability - probability) < 3 * result.error < 0.3 * probability


def shaft(a, b, c, d, e):
    moment = np.hypot(mapped("gumbel", 1500, 350, c) * (400 + 0.1 * d) / 4, 250000 + 35000 * e)
    return np.log(mapped("uniform", 75, 10 / math.sqrt(12), a) * math.pi * (39 + 0.1 * b) ** 3 / 32 / moment)


@pytest.mark.parametrize(
    ("margin", "variables", "index", "probability"),
    [
        (shaft, 5, 3.194548, 7.7285e-4),
        (lambda x, y: 2.5 - (x + y) / math.sqrt(2) + 0.1 * (x - y) ** 2, 2, 2.5, 4.20731e-3),
        (lambda x, y: 3 - x * y, 2, math.sqrt(6), 9.81930e-3),
    ],
    ids=["RP14", "RP22", "RP75, with two design points and no gradient at the origin"],
)
def test_the_problems_of_otbenchmark(margin, variables, index, probability):
    result = analyse(State(margin), variables, 2000)
    assert result.points[0].index == approx(index, abs=1e-3) and agrees(result, probability)


@pytest.mark.parametrize("index", [-4, -2.236, -0.3, 0, 0.3, 3, 9, 30])
def test_a_plane_at_any_distance(index):
    result = analyse(State(lambda x, y: index - 0.6 * x + 0.8 * y), 2, 2000)
    assert result.points[0].index == approx(index, abs=1e-3) and result.points[0].alpha == approx([0.6, -0.8], abs=1e-3)
    assert agrees(result, ndtr(-index)) if index < 30 else result.probability == approx(ndtr(-index), rel=0.4, abs=0)


def test_two_places_fail_as_a_series():
    result = analyse(State(lambda x, y: 3 - x, lambda x, y: 3 - y), 2, 2000)
    assert len(result.points) == 2 and agrees(result, 1 - ndtr(3) ** 2)


def test_a_likelier_way_to_fail_that_the_gradient_at_the_origin_does_not_show():
    def margin(*u):
        return np.minimum(0.1 * (4.5 - u[0]), 3.5 - sum(u[1:5]) / 2)

    result = analyse(State(margin), 8, 2000)
    assert [point.index for point in result.points] == approx([3.5, 4.5], abs=1e-3)
    assert agrees(result, 1 - ndtr(3.5) * ndtr(4.5))


@pytest.mark.parametrize(("variables", "middle"), [(1, -2.5), (2, -2.5), (2, 3.5), (5, -1.5)])
def test_a_resonance_that_the_gradient_at_the_origin_leads_away_from(variables, middle):
    def of_the_mode(x):
        return 0.6 + 0.08 * np.sign(middle) * x - np.log1p(2 / (1 + ((x - middle) / 0.25) ** 2) ** 3)

    def margin(x, *others):
        return of_the_mode(x) + (0.08 * sum(others) / math.sqrt(len(others)) if others else 0)

    x = np.linspace(-9, 9, 18001)
    fails = ndtr(-of_the_mode(x) / 0.08) if variables > 1 else of_the_mode(x) < 0
    result = analyse(State(margin), variables, 2000)
    assert agrees(result, float(fails @ np.exp(-(x**2) / 2)) * 0.001 / math.sqrt(2 * math.pi))
    assert 0 < result.points[0].index < abs(middle)


@pytest.mark.parametrize(
    ("variables", "middle", "width", "height", "trend", "level"),
    [
        (2, -3.11, 0.2, 0.36, -0.08, 0.65),
        (2, 2.07, 0.1, 0.49, -0.03, 0.61),
        (3, -3.03, 0.1, 0.38, 0, 0.62),
        (2, 3.08, 0.1, 0.5, -0.03, 0.57),
        (1, 3.61, 0.1, 0.86, 0.03, 0.54),
    ],
)
def test_a_design_point_on_the_crest_of_a_sharp_resonance(variables, middle, width, height, trend, level):
    def of_the_mode(x):
        return level - trend * x - np.log1p(math.expm1(height) / (1 + ((x - middle) / width) ** 2) ** 3)

    def margin(x, *others):
        return of_the_mode(x) + (0.08 * sum(others) / math.sqrt(len(others)) if others else 0)

    x = np.linspace(-9, 9, 18001)
    fails = ndtr(-of_the_mode(x) / 0.08) if variables > 1 else of_the_mode(x) < 0
    result = analyse(State(margin), variables, 20000)
    probability = float(fails @ np.exp(-(x**2) / 2)) * 0.001 / math.sqrt(2 * math.pi)
    assert result.probability == approx(probability, rel=0.2)
    distances = np.hypot(x, of_the_mode(x) / 0.08) if variables > 1 else np.abs(x[fails])
    assert result.points[0].index == approx(distances.min(), abs=0.02)


def test_a_band_is_found_where_nothing_else_fails():
    result = analyse(State(lambda x: np.minimum(1.5 - np.tanh(x), 5 * np.abs(x + 2) - 1)), 1, 2000)
    assert agrees(result, ndtr(-1.8) - ndtr(-2.2))


@pytest.mark.parametrize("side", [1, -1])
def test_a_search_that_strides_over_a_band_goes_back_to_its_near_edge(side):
    def margin(x):
        return side * np.interp(x, [-9, 1, 2, 2.5, 3, 9], [1.19, 0.19, 0, -0.1, 0, 1.2])

    assert analyse(State(margin), 1, 500).points[0].index == approx(2 * side, abs=1e-3)


def test_a_design_point_in_a_corner():
    result = analyse(State(lambda x, y: np.maximum(2 - x, 1.3 * (1.5 - y))), 2, 4000)
    assert result.points[0].index == approx(2.5, abs=0.03) and agrees(result, ndtr(-2) * ndtr(-1.5))


def test_points_that_cannot_be_evaluated_are_found_on_the_safe_side_and_count_as_failures():
    result = analyse(State(lambda x, y, z: np.where(0.6 * y - 0.8 * x > 3, np.nan, 4 - x)), 3, 2000)
    assert result.unevaluated == approx(ndtr(-3), rel=0.2) and agrees(result, ndtr(-3) + ndtr(-4))


def test_the_stated_error_covers_that_of_repeated_runs(monkeypatch):
    found = []
    for seed in range(60):
        monkeypatch.setattr("checker.numerics.reliability.sampling.SEED", seed)
        found.append(analyse(State(lambda x, y: 2.5 - (x + y) / math.sqrt(2) + 0.1 * (x - y) ** 2), 2, 1000))
    estimates = [result.probability for result in found]
    assert np.mean(estimates) == approx(4.20731e-3, rel=0.02)
    assert 0.3 < np.std(estimates) / np.mean([result.error for result in found]) < 1


@pytest.mark.parametrize(
    ("margin", "reasons"),
    [
        (lambda x: 1 + 0 * x, {"flat"}),
        (lambda x: 1.5 - np.tanh(x), {"flat", "remote"}),
        (lambda x: 0.59 - np.log1p(0.36 / (1 + ((x - 2.43) / 0.2) ** 2) ** 3), {"flat"}),
        (lambda x: 50 - x, {"remote"}),
        (lambda x: np.where(x > 2, np.nan, 3 - x), {"blocked"}),
        (lambda x: np.where(x > 2, -1, 3 - x), {"wandered", "flat"}),
    ],
)
def test_no_design_point_is_no_result(margin, reasons):
    with pytest.raises(NoDesignPoint) as raised:
        analyse(State(margin), 1, 500)
    assert raised.value.reason in reasons
