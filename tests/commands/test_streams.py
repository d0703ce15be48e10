import random
from contextlib import suppress

import pytest

import fronthaul
from benchmarks import networks, tsnbench
from tests.support.adversary import Adversary
from tests.support.oracles import network_is_solvable
from tests.support.outside import replay_faults, shared
from tests.support.requests import faults_of, refused, remedies_that_work, schedule, tiny_network
from tests.support.seeds import seeds


def line(rates=(10, 10), **stream):
    """One stream through one switch. A frame takes 1200 ns at 10 Gb/s."""
    links = [
        {"source": a, "target": b, "delay_ns": 100, "rate_gbps": rate}
        for a, b, rate in zip("as", "sb", rates, strict=True)
    ]
    own = {"id": "x", "source": "a", "target": "b", "period_ns": 100_000, "message": {"frames": 3, "frame_bytes": 1458}}
    return {"links": links, "nodes": [{"id": "s", "latency_ns": 50}], "streams": [own | stream]}


def only(request):
    return schedule(request)["streams"][0]


@pytest.mark.parametrize(("rates", "saved"), [((10, 10), 1200), ((100, 10), 120), ((10, 100), 0)])
def test_a_node_cuts_through_unless_the_next_link_is_faster(rates, saved):
    request = line(rates)
    stored = only(request)["latency_ns"]
    request["nodes"][0]["cut_through"] = True
    assert stored - only(request)["latency_ns"] == saved


def test_an_unpaced_burst_waits_at_a_slower_link_and_the_refusal_says_where():
    request = line((100, 10), paced=False)
    problem = refused(request)
    assert "may wait 2160 ns, over its max_wait_ns of 0; it waits up to 2160 ns on 's' -> 'b'" in problem["detail"]
    assert "allow_wait" in remedies_that_work(request, problem)
    stream = only(request | {"max_wait_ns": 2160})
    assert (stream["spacing_ns"], stream["wait_ns"], stream["latency_ns"]) == (120, 2160, 120 + 250 + 3600)


def test_an_arrival_window_loses_the_sync_error_at_both_ends_and_counts_jitter():
    request = line(send_window_ns=[-9000, 0], jitter_ns=300, arrival_window_ns=[0, 2720]) | {"sync_error_ns": 10}
    assert (only(request)["offset_ns"], only(request)["latency_ns"]) == (10 - 2650, 2400 + 2650 + 300)
    request["streams"][0]["arrival_window_ns"][1] -= 1
    assert "misses its arrival window by 1 ns" in refused(request)["detail"]


def test_the_cycle_is_the_least_common_multiple_of_the_periods():
    request = line(period_ns=40_000)
    request["streams"].append(request["streams"][0] | {"id": "y", "period_ns": 60_000, "bursts_ns": [0, 20_000]})
    response = schedule(request)
    assert (response["period_ns"], response["antennas"], len(response["gates"][0]["slots"])) == (120_000, [], 3 + 4)


def test_windows_and_steps_agree_with_brute_force():
    verdicts = []
    for seed in seeds(700):
        request, rng = tiny_network(seed), random.Random(-seed)
        for antenna in (each for each in request["antennas"] if "offset_ns" not in each and rng.random() < 0.6):
            antenna["send_window_ns"] = sorted(rng.choices(range(antenna.get("period_ns", request["period_ns"])), k=2))
            if seed % 4 == 0:
                antenna |= {"offset_step_ns": rng.choice([2, 3]), "send_window_ns": [0, antenna["send_window_ns"][1]]}
        verdicts.append(network_is_solvable(request))
        if verdicts[-1]:
            schedule(request)
        else:
            assert refused(request)["code"] == "infeasible", seed
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


def test_streams_on_a_large_mesh_never_wait():
    request = networks.streams(1500, 200, 0.5, 0) | {"time_limit_ms": 30_000}
    assert set(Adversary(request, schedule(request)).climb(0)) == {0}


@pytest.mark.parametrize(("routing", "least"), [("shortest", 89), ("balanced", 96)])
def test_tsnbenchs_busiest_rings(routing, least):
    solved = 0
    for at, request in enumerate(tsnbench.scenarios(shared("tsnbench/ring_8"))):
        with suppress(fronthaul.UnschedulableError):
            response = schedule(
                request | {"routing": routing, "time_limit_ms": 10_000 if routing == "balanced" else 1000}
            )
            assert at % 24 or replay_faults(request, response, 1) == []
            solved += 1
    assert solved >= least


@pytest.mark.parametrize(
    ("stream", "pointer", "cause"),
    [
        ({"period_ns": None}, "/period_ns", "as 'x' has none"),
        ({"message": None}, "/message", "as 'x' has none"),
        ({"target": None}, "/streams/0", "both source and target"),
        ({"target": "B"}, "/streams/0/target", "did you mean 'b'"),
        ({"route": ["a", "s"]}, "/streams/0", "does not lead from source to target"),
        ({"send_window_ns": [1, 9], "offset_step_ns": 10}, "/streams/0/send_window_ns", "no multiple"),
        ({"bursts_ns": []}, "/streams/0/bursts_ns", "at least 1"),
    ],
    ids=range(7),
)
def test_a_fault_in_a_stream_is_named(stream, pointer, cause):
    assert cause in faults_of(line(**stream))[pointer]


def test_no_two_senders_share_an_id_and_there_must_be_one():
    request = networks.radios(1, 0) | {
        "streams": [line()["streams"][0] | {"id": "ru-0/uplink", "source": "ru-0", "target": "du"}]
    }
    assert "is also radio 0" in faults_of(request)["/streams/0/id"]
    assert "at least one antenna, stream or radio" in faults_of(line() | {"streams": []})["/antennas"]


def test_bursts_count_toward_the_limit_on_slots_and_senders_have_limits_of_their_own():
    with pytest.raises(fronthaul.TooLargeError, match="FRONTHAUL_MAX_SLOTS"):
        fronthaul.schedule(line(bursts_ns=[0, 10_000, 20_000]), limits=fronthaul.Limits(max_slots=5))
    assert refused({"streams": [None] * 50_001}, fronthaul.TooLargeError)["limit"] == "FRONTHAUL_MAX_STREAMS"
    assert refused({"radios": [None] * 2001}, fronthaul.TooLargeError)["limit"] == "FRONTHAUL_MAX_RADIOS"
