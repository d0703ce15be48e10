import math

import pytest

from benchmarks.published import read_points, z_score
from fronthaul.commands.sweep import Experiment
from tests.support.outside import shared


def test_a_sample_of_every_published_curve_is_reproduced():
    points = read_points(shared("data/published_success_rates.csv"))
    curves = {point.curve for point in points}
    assert len(curves) == 30
    for curve in sorted(curves):
        # The two points nearest to one half, where a difference shows most.
        for point in sorted((each for each in points if each.curve == curve), key=lambda each: abs(each.rate - 0.5))[
            :2
        ]:
            z = z_score(point, point.measure(600), 600)
            assert z > -3.5, point
            assert z < 3.5 or point.algorithm == "swap_and_move", point


@pytest.mark.parametrize(("period", "count"), [(12, 8), (12, 10), (30, 26), (100, 88)])
def test_greedy_uniform_at_size_one_matches_the_closed_formula(period, count):
    blocked = (math.comb(i, 2 * i - period) / math.comb(period, i) for i in range(math.ceil(period / 2), count))
    expected, trials = math.prod(1 - each for each in blocked), 6000
    measured = sum(Experiment(period, 1, period).trials("greedy_uniform", count, trials)) / trials
    assert abs(measured - expected) < 3.5 * math.sqrt(expected * (1 - expected) / trials)
