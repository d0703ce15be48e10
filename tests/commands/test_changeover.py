import pytest

from fronthaul.commands.changeover import changeover_document
from tests.support.requests import example, pinned, schedule
from tests.support.simulator import bursts_of, waits_of

CYCLE = 500_000


def two_schedules(**gates):
    """ru-1 stays, ru-2 moves into the time of ru-3, which leaves, and ru-4 joins."""
    request = example("star") | {"gates": gates, "message": {"frames": 20, "frame_bytes": 1458}}
    request["links"].append({"source": "ru-4", "target": "switch", "length_km": 2, "rate_gbps": 25})
    before = schedule(request)
    stays, _, leaves = pinned(request, before)["antennas"]
    moves = request["antennas"][1] | {"offset_ns": (leaves["offset_ns"] - 14_500) % CYCLE}
    return request, before, schedule(request | {"antennas": [stays, moves, {"id": "ru-4", "bbu": "du"}]})


def longest_wait(request, before, after, plan):
    times = {each["id"]: each for each in plan["senders"]}
    old = bursts_of(
        request, before, lambda _: 0, lambda name: times[name]["stop_by_ns"] if name in times else 20 * CYCLE
    )
    new = bursts_of(
        request, after, lambda name: times[name]["start_from_ns"] if name in times else 21 * CYCLE, lambda _: 20 * CYCLE
    )
    lists = [{(table["node"], table["peer"]): table for table in each["gates"]} for each in (before, after)]

    def table_at(ends, time):
        changed = ends in lists[1] and time >= plan["first_change_ns"] + lists[1][ends]["phase_ns"]
        return lists[changed].get(ends)

    return max(wait for _, wait in waits_of(request, [*old, *new], table_at))


@pytest.mark.parametrize("switch_over", [8 * CYCLE, 8 * CYCLE + 1, 9 * CYCLE - 1])
def test_no_frame_is_delayed_if_the_senders_keep_to_the_plan(switch_over):
    request, before, after = two_schedules()
    plan = changeover_document({"before": before, "after": after, "switch_over_ns": switch_over, "sync_error_ns": 100})
    assert {each["id"]: each["change"] for each in plan["senders"]} == {
        "ru-2": "moved",
        "ru-3": "leaving",
        "ru-4": "new",
    }
    assert switch_over <= plan["first_change_ns"] < plan["last_change_ns"] < switch_over + 2 * CYCLE
    assert {each["port"] for each in plan["unused_ports"]} == {"swp3", "switch"}
    assert longest_wait(request, before, after, plan) == 0
    hasty = [each | {"stop_by_ns": switch_over, "start_from_ns": switch_over} for each in plan["senders"]]
    assert longest_wait(request, before, after, plan | {"senders": hasty}) > 0


def test_a_device_that_cannot_change_without_loss_is_named_and_pauses_all_that_cross_it():
    _, before, after = two_schedules(device="nxp-sja1105")
    plan = changeover_document({"before": before, "after": after, "switch_over_ns": 0})
    assert "switch" in [each["node"] for each in plan["lossy_devices"]]
    assert plan["senders"][0] | {"stop_by_ns": 0} == {
        "id": "ru-1",
        "change": "paused",
        "stop_by_ns": 0,
        "start_from_ns": 2 * CYCLE,
    }
    assert changeover_document({"before": before, "after": before, "switch_over_ns": 0})["senders"] == []
