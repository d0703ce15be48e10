import numpy as np
import pytest

from benchmarks.networks import tree
from fronthaul.algorithms.link import hall
from fronthaul.algorithms.link.instance import Instance, Placement
from fronthaul.algorithms.network.contention import link_model
from fronthaul.algorithms.network.pack import pack, trim_buffers
from fronthaul.algorithms.network.slots import gaps_between, slots_in_order
from tests.support.requests import schedule


def gaps(model, placement):
    return gaps_between(model, *slots_in_order(model, model.times(placement)))[1]


@pytest.mark.parametrize("seed", range(20))
def test_packing_makes_every_antenna_touch_and_parts_none(seed):
    instance = Instance(100_003, 1000, np.random.default_rng(seed).integers(100_003, size=40))
    model, loose = link_model(instance, 0), hall.place(instance, 0, seed)
    before, after = gaps(model, loose), gaps(model, pack(model, loose))
    assert after.min() == 0
    assert np.count_nonzero(after == 0) >= max(39, np.count_nonzero(before == 0))


def test_trimming_gives_back_a_needless_buffer():
    model = link_model(Instance(100, 10, np.array([0, 0, 0])), 30)
    trimmed = trim_buffers(model, Placement(np.array([0, 10, 50]), np.array([0, 25, 5])))
    assert trimmed.buffers.tolist() == [0, 0, 0]
    assert gaps(model, trimmed).min() >= 0


@pytest.mark.parametrize("algorithm", ["auto", "hall", "greedy_uniform"])
def test_a_schedule_has_short_gate_lists(algorithm):
    tables = schedule(tree(50, 0.24, 0) | {"algorithm": algorithm})["gates"]
    windows = sum(len(table["entries"]) // 2 for table in tables if len(table["slots"]) == 50)
    assert windows <= 51  # of 100 slots on the trunk's two ports
