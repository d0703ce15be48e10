"""The paper's proved bounds, under a search for instances that break them."""

import importlib
import math
from fractions import Fraction

import numpy as np
import pytest

from fronthaul.algorithms.kernels import Stop
from fronthaul.algorithms.link import hall
from fronthaul.algorithms.link.instance import Instance

GOLDEN = (math.sqrt(5) - 1) / 2


def fails(algorithm, period, size, delays):
    solve = importlib.import_module(f"fronthaul.algorithms.link.{algorithm}").solve
    return solve(Instance(period, size, np.array(delays) % period), 0, Stop.never()) is None


def hunt(algorithm, period, size, count, steps, seed):
    """Climb toward an instance that fails with `count` messages; return the fewest that were made to fail.

    An instance counts as worse when a shorter prefix of it fails, so there is a slope to climb
    even where every instance of the target size succeeds.
    """
    rng, full = np.random.default_rng(seed), period // size
    stride = int(rng.choice([size + 1, 2 * size - 1, 2 * size + 1, 3 * size - 1, 3 * size + 1]))
    starts = [rng.integers(period, size=full), np.arange(full) * stride, rng.choice(rng.integers(period, size=4), full)]
    delays, fewest = starts[seed % 3], full + 1
    for _ in range(steps):
        changed = delays.copy()
        at = rng.integers(min(fewest, full), size=rng.integers(1, 3))
        changed[at] = (
            rng.integers(period) if rng.random() < 0.5 else delays[rng.integers(full)] + rng.integers(-size, size + 1)
        )
        while fewest > count and fails(algorithm, period, size, changed[: fewest - 1]):
            fewest, delays = fewest - 1, changed
        if fewest <= count:
            break
        if fewest > full or fails(algorithm, period, size, changed[:fewest]):
            delays = changed
    return fewest


@pytest.mark.parametrize(
    ("algorithm", "bound", "shapes"),
    [
        ("first_fit", Fraction(1, 3), [(90, 10), (155, 10), (63, 3)]),
        ("meta_offset", Fraction(1, 3), [(90, 10), (155, 10), (63, 3)]),
        ("compact_fit", Fraction(1, 3), [(90, 10), (155, 10), (63, 3)]),
        ("compact_tuples", Fraction(1, 3), [(90, 10), (155, 10), (63, 3)]),
        ("compact_pairs", Fraction(3, 8), [(80, 10), (107, 10), (160, 10), (187, 10), (240, 10), (27, 2), (43, 2)]),
        ("compact_pairs", Fraction(4, 9), [(18, 2), (28, 2), (36, 2), (54, 2)]),
        ("greedy_uniform", Fraction(1, 4), [(80, 10), (125, 10)]),
        ("first_fit", Fraction(1, 2), [(10, 1), (16, 1)]),
        ("greedy_uniform", Fraction(1, 2), [(10, 1), (16, 1)]),
        ("greedy_potential", Fraction(1, 2), [(10, 1), (16, 1)]),
        ("swap_and_move", GOLDEN, [(5, 1), (13, 1), (18, 1), (34, 1)]),
    ],
)
def test_no_instance_is_found_inside_a_bound(algorithm, bound, shapes):
    for period, size in shapes:
        count = int(bound * period / size)
        assert min(hunt(algorithm, period, size, count, 700, seed) for seed in range(6)) > count


@pytest.mark.parametrize(("period", "count"), [(5130, 205), (5127, 205), (7500, 300)])
def test_compact_tuples_reaches_two_fifths_from_205_messages(period, count):
    assert min(hunt("compact_tuples", period, 10, count, 150, seed) for seed in range(6)) > count


def test_the_hunt_finds_failures_just_past_a_tight_bound():
    assert min(hunt("meta_offset", 90, 10, 4, 700, seed) for seed in range(6)) == 4
    assert min(hunt("first_fit", 10, 1, 6, 700, seed) for seed in range(6)) == 6


def test_four_ninths_needs_an_even_period():
    """The paper claims it for any period. Here the load is 6 × 2 / 27 = 4/9, and a schedule exists."""
    delays = [5, 9, 12, 26, 21, 3]
    assert fails("compact_pairs", 27, 2, delays)
    assert hall.place(Instance(27, 2, np.array(delays)), 0, 0) is not None
