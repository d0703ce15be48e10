from itertools import accumulate

import pytest

import fronthaul
from benchmarks import networks
from tests.support.adversary import Adversary
from tests.support.outside import replay_faults
from tests.support.requests import codes, example, faults_of, pinned, refused, remedies_that_work, schedule, star
from tests.support.simulator import lateness_after_a_late_frame


def durations(table):
    return [entry["duration_ns"] for entry in table["entries"]]


def scattered(count, period, device):
    """Every antenna has a window of its own on the trunk, and all ports of the switch would switch together."""
    request = star(period, 1000, [0] * count, gates={"device": device})
    for index, antenna in enumerate(request["antennas"]):
        antenna["offset_ns"] = index * (period // count // 1000 * 1000)
    response = schedule(request)
    assert max(Adversary(request, response).climb(0)) == 0
    return response, [table for table in response["gates"] if table["node"] == "sw"]


@pytest.mark.parametrize(("device", "most"), [("nxp-sja1105", 1024), ("microchip-lan966x", 256)])
def test_ports_share_their_devices_entries(device, most):
    _, tables = scattered(most // 3, 4_000_000, device)
    assert most - 2 <= sum(len(table["entries"]) for table in tables) <= most


def test_no_two_ports_of_an_sja1105_switch_in_one_tick_and_ptps_class_is_warned_of():
    response, tables = scattered(20, 100_000, "nxp-sja1105")
    switches = [
        time % 100_000 for table in tables for time in accumulate(durations(table)[:-1], initial=table["phase_ns"])
    ]
    assert len(set(switches)) == len(switches) == 80
    assert {time % 200 for time in switches} == {0}
    assert all("PTP in class 7" in each["detail"] for each in response["warnings"] if each["code"] == "device_limit")
    assert "device_limit" in codes(response)


def test_long_entries_take_several_of_an_am65s_commands():
    response, tables = scattered(40, 6_000_000, "ti-am65")
    assert 60 <= max(sum(-(-ns // 131_064) for ns in durations(table)) for table in tables) < 64
    assert "device_limit" not in codes(response)
    assert "it holds 64" in scattered(2, 10_000_000, "ti-am65")[0]["warnings"][0]["detail"]


def test_an_ls1028a_keeps_its_windows_open_for_a_largest_frame():
    plain, guarded = (
        schedule(example("star") | {"gates": gates})["gates"][0] for gates in ({}, {"device": "nxp-ls1028a"})
    )
    assert durations(guarded)[0] - durations(plain)[0] == 494


def test_a_nodes_device_is_not_loosened_by_a_rule_for_all_but_its_own_key_wins():
    request = star(
        100_000, 1000, [0] * 9, gates={"max_entries": 100}, nodes=[{"id": "sw", "gates": {"device": "intel-i225"}}]
    )
    for index, antenna in enumerate(request["antennas"]):
        antenna["offset_ns"] = 5000 * index
    assert max(len(table["entries"]) for table in schedule(request)["gates"] if table["node"] == "sw") == 2
    assert schedule(fronthaul.ScheduleRequest(**request).model_dump()) == schedule(request)
    request["nodes"][0]["gates"]["max_entries"] = 4
    assert "device_limit" in codes(schedule(request))


def test_a_device_names_the_tick_that_does_not_divide_the_period():
    assert (
        "200, which nxp-sja1105 demands"
        in faults_of(star(1001, 1, [0], gates={"device": "nxp-sja1105"}))["/gates/tick_ns"]
    )


def test_with_the_tail_that_the_warning_gives_a_port_recovers_from_a_late_frame():
    request = example("star") | {"gates": {}}
    (warning,) = schedule(request)["warnings"]
    assert (warning["code"], "tail_ns of 480 " in warning["detail"]) == ("no_slack", True)
    stuck = lateness_after_a_late_frame(request, schedule(request))
    request["gates"]["tail_ns"] = 480
    recovered = lateness_after_a_late_frame(request, schedule(request))
    assert (stuck[0], recovered[0], recovered[-1]) == (0, 0, 0)
    assert stuck[-1] > 10_000
    assert max(recovered) > 0


def test_a_large_network_gets_a_few_warnings_of_each_kind():
    response = schedule(networks.tree(300, 0.5, 0) | {"gates": {"max_entries": 1}})
    assert codes(response) == ["gaps_given_up"] * 3 + ["no_time_for_ptp"] * 3
    assert response["warnings"][2]["detail"].endswith("more like it")


def test_a_frame_over_a_links_mtu_is_refused_and_a_given_mtu_lifts_the_warning():
    request = example("star") | {"message": {"frames": 2, "frame_bytes": 10_000}, "gates": {"tail_ns": 4000}}
    assert set(codes(schedule(request))) == {"frame_too_large"}
    for link in request["links"]:
        link["mtu_bytes"] = 10_000
    assert codes(schedule(request)) == []
    request["links"][3]["mtu_bytes"] = 9000
    assert "over the mtu_bytes of link 3" in faults_of(request)["/antennas/0/bbu"]


@pytest.mark.parametrize(
    "request_", [networks.tree(30, 0.6, 0), networks.ring(60, 0.5, 0), example("access") | {"max_wait_ns": 20_000}]
)
def test_each_exclusive_list_keeps_its_gap(request_):
    request = request_ | {"gates": {"min_gap_ns": 100_000, "mode": "exclusive"}, "time_limit_ms": 30_000}
    response = schedule(request)
    assert min(max(durations(table)[1::2]) for table in response["gates"]) >= 100_000
    assert fronthaul.verify(pinned(request, response)).valid
    assert replay_faults(request, response, 1) == []


def test_a_gap_that_cannot_be_kept_is_refused_or_costs_an_antenna():
    request = star(100, 20, [0] * 4, gates={"min_gap_ns": 30})
    problem = refused(request)
    assert (problem["code"], "min_gap_ns of 30" in problem["detail"]) == ("infeasible", True)
    assert list(remedies_that_work(request, problem)) == ["allow_partial"]
    assert len(schedule(request | {"allow_partial": True})["antennas"]) == 3
    request["antennas"] = [each | {"offset_ns": 33 * at} for at, each in enumerate(request["antennas"][:3])]
    assert {each.code for each in fronthaul.verify(request).violations} == {"min_gap"}
