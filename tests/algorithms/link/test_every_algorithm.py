import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fronthaul
from fronthaul.contract.catalogue import ALGORITHMS
from tests.support.oracles import solved


@st.composite
def instances(draw, messages):
    """Any period and size, with random, clustered or stepped delays. `messages` picks the count."""
    size = draw(st.sampled_from([1, 2, 3, 10, 1000]) | st.integers(1, 10**10))
    period = size * draw(st.integers(1, 70)) + draw(st.just(0) | st.integers(0, size - 1))
    buffer = draw(st.sampled_from([0, 0, size - 1, size]) | st.integers(0, 2 * size))
    count, rng = max(1, draw(messages(period, size, buffer))), draw(st.randoms(use_true_random=True))
    centres, step = (
        [rng.randrange(period) for _ in range(3)],
        rng.choice([1, size - 1, size, size + 1, 2 * size, period // 3]),
    )
    delays = draw(
        st.sampled_from(
            [
                [rng.randrange(period) for _ in range(count)],
                [rng.choice(centres) + rng.randrange(size // 8 + 1) for _ in range(count)],
                [index * step % period for index in range(count)],
            ]
        )
    )
    return period, size, delays, buffer


def up_to_full(period, size, _):
    return st.integers(period // size // 4, period // size)


def halls_guarantee(period, size, buffer):
    buffer = min(buffer, size)
    narrow = max(size, 2 * size - 1 - buffer)
    cells = max(period // (2 * size - buffer), period // narrow if period % narrow == 0 else 0)
    return st.sampled_from([period // size if buffer == size else cells - 1, cells // 2])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(instance=instances(up_to_full))
def test_no_schedule_collides_and_a_light_load_is_always_solved(algorithm, instance):
    period, size, delays, buffer = instance
    limit = 10 if ALGORITHMS[algorithm].searches else 10_000
    success = solved(period, size, delays, algorithm, max_buffer=buffer, time_limit_ms=limit)
    assert success or 4 * len(delays) * size > period


@pytest.mark.parametrize("algorithm", ["hall", "auto"])
@given(instance=instances(halls_guarantee))
def test_nothing_fails_inside_the_guarantee_under_the_shortest_time_limit(algorithm, instance):
    period, size, delays, buffer = instance
    assert solved(period, size, delays, algorithm, max_buffer=buffer, time_limit_ms=1)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_memory_does_not_depend_on_the_period(algorithm):
    tracemalloc.start()
    try:
        assert solved(10**12, 7, [5, 10**12 - 1, 333_333_333_333], algorithm)
        assert tracemalloc.get_traced_memory()[1] < 100_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_same_request_gives_the_same_offsets(algorithm):
    request = {"period": 1000, "size": 10, "delays": [7 * i * i for i in range(24)], "algorithm": algorithm, "seed": 5}
    assert fronthaul.solve(request) == fronthaul.solve(request)


@pytest.mark.parametrize("algorithm", ["first_fit", "meta_offset", "compact_pairs", "compact_fit", "swap_and_move"])
def test_a_buffer_carries_an_algorithm_past_its_limit(algorithm):
    delays = [index * index * 7919 % 100_003 for index in range(84)]
    assert not solved(100_003, 1000, delays, algorithm)
    assert any(solved(100_003, 1000, delays[turn:] + delays[:turn], algorithm, max_buffer=1000) for turn in range(20))


def test_first_fit_and_meta_offset_follow_their_definitions():
    def offsets(algorithm):
        return fronthaul.solve({"period": 20, "size": 3, "delays": [0, 18, 1], "algorithm": algorithm}).offsets

    assert offsets("first_fit") == [0, 5, 8]
    assert offsets("meta_offset") == [0, 6, 9]


def test_delays_are_taken_modulo_the_period():
    assert solved(10, 2, [-3, 10**12, 27], "auto")
