from hypothesis import given
from hypothesis import strategies as st

from tests.support.outside import outside_faults, shared
from tests.support.requests import schedule, star


def pins_at(offsets, size=10, **fields):
    request = star(120, size, [0] * len(offsets), **fields)
    for antenna, offset in zip(request["antennas"], offsets, strict=True):
        antenna["offset_ns"] = offset
    return request


def trunk(request):
    response = schedule(request)
    table = next(each for each in response["gates"] if each["peer"] == "du")
    return (
        table["phase_ns"],
        [entry["duration_ns"] for entry in table["entries"]],
        [w["code"] for w in response["warnings"]],
    )


def test_a_window_across_the_cycles_end_is_not_split():
    assert trunk(pins_at([5, 115, 50])) == (115, [20, 35, 10, 55], [])


def test_guard_and_margin_widen_the_window_and_ticks_round_it_outward():
    assert trunk(pins_at([23], sync_error_ns=2, gates={"guard_ns": 5}))[:2] == (16, [19, 101])
    assert trunk(pins_at([23], gates={"tick_ns": 8}))[:2] == (16, [24, 96])


def test_the_shortest_gaps_are_given_up_first():
    phase, durations, warnings = trunk(pins_at([0, 12, 40, 55], gates={"max_entries": 5}))
    assert (phase, durations) == (0, [22, 18, 25, 55])
    assert set(warnings) == {"gaps_given_up"}


def test_a_full_port_is_one_entry_and_leaves_ptp_no_time():
    assert trunk(pins_at([0, 60], size=60)) == (0, [120], ["no_time_for_ptp"] * 2)


def test_a_nodes_rules_override_the_requests_key_by_key():
    nodes = [{"id": "sw", "gates": {"traffic_class": 2}}]
    tables = schedule(pins_at([20], gates={"traffic_class": 5, "guard_ns": 3}, nodes=nodes))["gates"]
    firsts = {table["node"]: tuple(table["entries"][0].values()) for table in tables}
    assert firsts == {"ru-0": (32, 13), "sw": (4, 13), "du": (32, 13)}


def test_the_outside_checker_passes_any_device():
    shared("tools")

    @given(
        cells=st.sets(st.integers(0, 19), min_size=1),
        shift=st.integers(0, 119),
        size=st.integers(1, 4),
        margin=st.integers(0, 1),
        gates=st.fixed_dictionaries(
            {},
            optional={
                "guard_ns": st.integers(0, 8) | st.integers(0, 300),
                "max_entries": st.integers(1, 12),
                "tick_ns": st.sampled_from([1, 2, 5, 8, 60, 120]),
                "min_interval_ns": st.integers(0, 15) | st.integers(0, 120),
            },
        ),
    )
    def check(cells, shift, size, margin, gates):
        request = pins_at([(6 * cell + shift) % 120 for cell in cells], size, sync_error_ns=margin, gates=gates)
        assert outside_faults(request, schedule(request)) == []

    check()
