"""How high the searches reach. The time limits are loose: speed is for the benchmarks to show."""

import pytest

import fronthaul
from benchmarks import instances, networks
from tests.support.outside import outside_faults
from tests.support.requests import schedule, star

PATIENT = {"time_limit_ms": 30_000}


@pytest.mark.parametrize("algorithm", ["auto", "local_search"])
@pytest.mark.parametrize(
    ("family", "messages"),
    [
        (instances.uniform, 95),
        (instances.ragged, 95),
        (instances.short, 99),
        (instances.sites(4, 0), 92),
        (instances.sites(8, 300), 92),
        (lambda messages, seed: instances.uniform(messages, seed, 500_000), 450),
    ],
)
def test_a_link_is_filled_with_no_buffer(algorithm, family, messages):
    for seed in range(4):
        answer = fronthaul.solve(family(messages, seed) | PATIENT | {"algorithm": algorithm})
        assert answer.buffers == [0] * messages


@pytest.mark.parametrize(
    ("family", "antennas", "load"), [("ring", 200, 0.75), ("ring", 2000, 0.6), ("tree", 100, 0.94)]
)
def test_a_network_is_filled(family, antennas, load):
    request = getattr(networks, family)(antennas, load, 1) | PATIENT
    assert outside_faults(request, schedule(request)) == []


def test_a_search_is_repeatable_and_follows_its_seed():
    request = networks.ring(100, 0.72, 2) | PATIENT
    assert schedule(request) == schedule(request) != schedule(request | {"seed": 1})


def test_a_buffer_is_used_sparingly_when_there_is_no_way_without():
    request = instances.uniform(9, 2, 10_000)
    with pytest.raises(fronthaul.InfeasibleError):
        fronthaul.solve(request)
    by_hall, by_auto = (fronthaul.solve(request | {"max_buffer": 1000, "algorithm": name}) for name in ("hall", "auto"))
    assert 0 < sum(by_auto.buffers) < sum(by_hall.buffers) / 3


def test_buffers_rescue_a_network_with_no_reduction():
    request = star(100, 50, [0, 10], max_buffer_ns=20)
    request["antennas"][1]["offset_ns"] = 50
    assert [each["buffer_ns"] for each in schedule(request)["antennas"]] == [10, 0]


def test_a_round_trip_limit_caps_the_buffer():
    request = star(100, 50, [0, 10], max_buffer_ns=20)
    request["antennas"][0]["max_round_trip_ns"] = 110
    assert schedule(request)["antennas"][0]["round_trip_ns"] == 110
    request["antennas"][0]["max_round_trip_ns"] = 109
    with pytest.raises(fronthaul.InfeasibleError):
        schedule(request)
