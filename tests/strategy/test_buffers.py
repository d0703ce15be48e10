import itertools
import random

import numpy as np
import pytest

import fronthaul
from benchmarks import instances
from benchmarks.buffers import follow_up
from fronthaul.algorithms.kernels import Stop
from fronthaul.algorithms.link import annealing, answers
from fronthaul.algorithms.link.instance import Instance
from tests.support.requests import schedule


def holds(instance, limits, placement):
    period, size, delays = instance
    starts = (np.sort(each % period) for each in (placement.offsets, placement.offsets + delays + placement.buffers))
    apart = all(np.diff(each, append=each[0] + period).min() >= size for each in starts)
    return apart and (placement.buffers >= 0).all() and (placement.buffers <= limits).all()


@pytest.mark.parametrize("method", ["answers", "annealing"])
def test_what_a_method_for_buffers_returns_holds_for_any_period(method):
    found = 0
    for seed in range(400):
        rng = np.random.default_rng(seed)
        size, count = int(rng.choice([1, 2, 7, 1000, 10**9])), int(rng.integers(1, 25))
        period = size * (count + int(rng.integers(4))) + int(rng.integers(size))
        instance, limits = (
            Instance(period, size, rng.integers(period, size=count)),
            rng.integers(4 * size + 1, size=count),
        )
        effort = (answers.place, 50, 20) if method == "answers" else (annealing.place, 3000)
        if placement := effort[0](instance, limits, seed, Stop.never(), *effort[1:]):
            assert holds(instance, limits, placement), seed
            found += 1
    assert found > 100


def test_answers_are_placed_whenever_some_order_allows_it():
    """With messages back to back, and every answer within the period that the first to cross opens."""

    def fits(delays, limits, order):
        ready = [rank * 4 + delays[each] for rank, each in enumerate(order)]
        for first, *others in itertools.permutations(range(4)):
            time = 0
            for rank in others:
                release = (ready[rank] - ready[first] + 3) % 18 - 3
                time = max(time + 4, release)
                time += 100 * (time > min(release + limits[order[rank]], 14))
            if time < 100:
                return True
        return False

    verdicts = []
    for rng in map(random.Random, range(300)):
        delays, limits = [rng.randrange(18) for _ in range(4)], [rng.choice([0, 0, 1, 3, 9]) for _ in range(4)]
        verdicts.append(any(fits(delays, limits, order) for order in itertools.permutations(range(4))))
        placement = answers.place(Instance(18, 4, np.array(delays)), np.array(limits), 0, Stop.never(), 500, 0)
        assert (placement is not None) == verdicts[-1]
    assert 50 < sum(verdicts) < 280


def test_the_follow_up_benchmark_is_solved_whatever_the_clock():
    for seed in range(100, 130):
        request = follow_up(8, 20_000, seed)
        assert schedule(request | {"time_limit_ms": 5000}) == schedule(request | {"time_limit_ms": 60_000})


@pytest.mark.parametrize(("messages", "most"), [(92, 0), (97, 30), (99, 60)])
def test_few_answers_are_buffered_and_none_where_that_is_quickly_found(messages, most):
    for seed in range(3):
        request = instances.uniform(messages, seed) | {"max_buffer": 1000, "time_limit_ms": 30_000}
        answer = fronthaul.solve(request)
        assert np.count_nonzero(answer.buffers) <= most
        assert answer == fronthaul.solve(request | {"time_limit_ms": 60_000})
