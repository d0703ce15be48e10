import numpy as np
import pytest

from fronthaul.algorithms.kernels import Stop, bounds_of
from fronthaul.algorithms.network import occupancy
from fronthaul.algorithms.network.contention import UNPLACED, Contention
from fronthaul.algorithms.network.overlap.mend import mend
from tests.support.seeds import seeds

CYCLE, PORTS = 600, 12


def first_pass(seed, count):
    """A model with mixed periods, answers, buffers, windows and pins, and what one pass places of it."""
    rng = np.random.default_rng(seed)
    periods, senders = rng.choice([CYCLE // 2, CYCLE], count), np.arange(count).repeat(rng.integers(1, 3, count))
    flows = np.arange(len(senders)).repeat(2)
    steps = rng.choice([1, 1, 1, 5], count)
    own_ports = [rng.permutation(PORTS)[: 2 * each] for each in np.bincount(senders)]
    model = Contention(
        cycle=CYCLE,
        periods=periods,
        max_buffers=rng.choice([0, 0, 9], count) * (np.bincount(senders) - 1),
        earliest=5 * rng.integers(CYCLE // 10, size=count),
        latitudes=np.where(rng.random(count) < 0.2, 200, periods - steps),
        steps=steps,
        flow_bounds=bounds_of(senders),
        senders=senders,
        pins=np.full(len(senders), UNPLACED),
        hop_bounds=bounds_of(flows),
        flows=flows,
        ports=np.concatenate(own_ports),
        starts=rng.integers(CYCLE // 2, size=len(flows)),
        lengths=rng.integers(4, 12, len(senders)).repeat(2),
    )
    occupancy.fill(model, times := model.pins.copy(), np.arange(count), Stop.never())
    return model._replace(pins=np.where(senders < 10, times, UNPLACED)), times


def assert_holds(model, times):
    assert ((times == model.pins) | (model.pins == UNPLACED)).all()
    placed, offsets = model.placed(times), times[model.leads]
    assert (placed[model.senders] == (times != UNPLACED)).all()
    late = (offsets - model.earliest) % model.periods
    assert ((late <= model.latitudes) & (late % model.steps == 0))[placed].all()
    assert (model.placement(times).buffers <= model.max_buffers).all()
    held = np.zeros((PORTS, CYCLE), int)
    for hop in np.flatnonzero(placed[model.owners]):
        starts = times[model.flows[hop]] + model.starts[hop] + np.arange(0, CYCLE, model.periods[model.owners[hop]])
        held[model.ports[hop], (starts[:, None] + np.arange(model.lengths[hop])) % CYCLE] += 1
    assert held.max() == 1


@pytest.mark.parametrize(("count", "overloaded"), [(100, False), (200, True)])
def test_whenever_it_is_stopped_it_has_a_schedule_that_is_worth_no_less(count, overloaded):
    gains = []
    for seed in seeds(8):
        model, times = first_pass(seed, count)
        assert model.overloaded == overloaded
        worths = np.random.default_rng(seed).choice([1.0, 2.0, 7.0], count)
        newcomers = ~model.placed(times)
        newcomers[np.flatnonzero(newcomers)[6:]] = False
        offered, seen = newcomers | model.placed(times), [worths @ model.placed(times)]
        for _ in mend(model, seed, times, newcomers, worths):
            assert_holds(model, times)
            seen.append(worths @ model.placed(times))
        assert seen == sorted(seen)
        assert not (model.placed(times) & ~offered).any()
        gains.append(seen[-1] - seen[0])
    assert np.median(gains) > 0


def test_it_returns_a_placement_once_all_have_places():
    model, times = first_pass(0, 80)
    newcomers = ~model.placed(times)
    assert newcomers.any()
    search = mend(model, 0, times, newcomers, np.ones(80))
    with pytest.raises(StopIteration) as end:
        while True:
            next(search)
    assert (model.times(end.value.value) == times).all()
    assert model.placed(times).all()
    assert_holds(model, times)
