import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import fronthaul
from fronthaul.algorithms.link.cells import least_waiting_mark
from fronthaul.algorithms.link.hall import place, sure_buffer
from fronthaul.algorithms.link.instance import Instance


@given(st.lists(st.integers(0, 39), min_size=1, max_size=12), st.integers(0, 30))
def test_the_mark_gives_the_least_total_wait(residues, free_wait):
    def total(mark):
        return sum(max(0, (mark - each) % 40 - free_wait) for each in residues)

    assert total(least_waiting_mark(np.array(residues), 40, free_wait)) == min(map(total, range(40)))


def test_buffering_rounds_to_the_cheapest_remainder():
    delays = [10 * step + 7 for step in range(8)] + [35]
    answer = fronthaul.solve({"period": 100, "size": 10, "delays": delays, "algorithm": "hall", "max_buffer": 10})
    assert answer.buffers == [0] * 8 + [2]


@given(st.integers(1, 30), st.lists(st.integers(0, 10**6), min_size=1, max_size=20), st.integers(0, 400))
def test_the_buffer_called_sure_is_enough(size, delays, spare):
    period = size * len(delays) + spare
    instance = Instance(period, size, np.array(delays) % period)
    assert place(instance, sure_buffer(instance), 0).buffers.max() <= sure_buffer(instance)


def test_hall_places_a_lone_message_of_any_size():
    assert fronthaul.solve({"period": 3, "size": 2, "delays": [2], "algorithm": "hall"}).offsets == [0]
