import csv
import io
import json
import os
import subprocess
from xml.etree import ElementTree as ET

import pytest

import fronthaul
from benchmarks.networks import tree
from fronthaul.commands.export import export_document
from tests.support.outside import missing, program, shared
from tests.support.requests import HOSTILE_NAMES, example, hostile, schedule, star

SWITCH_OVER = 1_800_000_000_123_456_789
BRIDGE, SCHED = "ieee802-dot1q-bridge:bridge-port", "ieee802-dot1q-sched-bridge:gate-parameter-table"


def from_yang(text, _):
    for interface in json.loads(text)["ietf-interfaces:interfaces"]["interface"]:
        table = interface[BRIDGE][SCHED]
        base, cycle = table["admin-base-time"], table["admin-cycle-time"]
        entries = [
            (e["gate-states-value"], e["time-interval-value"])
            for e in table["admin-control-list"]["gate-control-entry"]
        ]
        assert cycle["numerator"] * 10**9 == sum(ns for _, ns in entries) * cycle["denominator"]
        yield interface["name"], int(base["seconds"]) * 10**9 + base["nanoseconds"], entries


def from_netconf(text, _):
    def number(element, name):
        return int(element.findtext(f".//{{*}}{name}"))

    for each in ET.fromstring(text):
        entries = [
            (number(e, "gate-states-value"), number(e, "time-interval-value"))
            for e in each.findall(".//{*}gate-control-entry")
        ]
        assert number(each, "numerator") * 10**9 == sum(ns for _, ns in entries) * number(each, "denominator")
        yield each.findtext("{*}name"), number(each, "seconds") * 10**9 + number(each, "nanoseconds"), entries


def from_csv(text, _):
    ports = {}
    for row in csv.DictReader(io.StringIO(text, newline="")):
        entries = ports.setdefault((row["port"].removeprefix("'"), int(row["base_time_ns"])), [])
        assert int(row["start_ns"]) == (int(row["base_time_ns"]) + sum(ns for _, ns in entries)) % int(row["cycle_ns"])
        entries.append((int(row["gate_states"]), int(row["duration_ns"])))
    return [(*port, entries) for port, entries in ports.items()]


def from_taprio(text, folder):
    """Run the script in a real shell, where `tc` only records its arguments."""
    recorder = "tc() { printf '%s\\0' \"$@\" END; }\n"
    output = subprocess.run(["sh", "-c", recorder + text], cwd=folder, capture_output=True, check=True).stdout.decode()
    assert os.listdir(folder) == []  # noqa: PTH208
    for words in (command.split("\0") for command in output.split("END\0")[:-1]):
        entries = [
            (int(words[at + 2], 16), int(words[at + 3], 0)) for at, word in enumerate(words) if word == "sched-entry"
        ]
        yield words[words.index("dev") + 1], int(words[words.index("base-time") + 1]), entries


READERS = {"yang-json": from_yang, "netconf": from_netconf, "csv": from_csv, "taprio": from_taprio}


def entries_of(table):
    return [(entry["gate_states"], entry["duration_ns"]) for entry in table["entries"]]


def open_times(base, entries):
    cycle, opened = sum(ns for _, ns in entries), set()
    for states, duration in entries:
        opened |= {(base + tick) % cycle for tick in range(duration) if states == 128}
        base += duration
    return opened


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("switch_over", [0, SWITCH_OVER])
@pytest.mark.parametrize(("node", "request_"), [("hub", example("tree")), hostile()])
def test_an_export_parsed_back_is_the_same_table(name, switch_over, node, request_, tmp_path):
    response = schedule(request_)
    tables, cycle = [table for table in response["gates"] if table["node"] == node], response["period_ns"]
    boundary = -(-switch_over // cycle) * cycle
    parsed = READERS[name](export_document(name, response, node, switch_over), tmp_path)
    assert list(parsed) == [(table["port"], boundary + table["phase_ns"], entries_of(table)) for table in tables]


def long_list():
    request = star(4000, 10, [0] * 25)
    for index, antenna in enumerate(request["antennas"]):
        antenna["offset_ns"] = 5 + 11 * index + 5 * index * index
    return schedule(request)


def test_taprio_gives_up_only_the_shortest_gaps_to_fit_30_entries(tmp_path):
    response = long_list()
    table = next(each for each in response["gates"] if each["peer"] == "du")
    script = export_document("taprio", response, "sw")
    _, base, entries = next(each for each in from_taprio(script, tmp_path) if each[0] == "du")
    assert (len(table["entries"]), len(entries)) == (50, 30)
    assert open_times(base, entries) > open_times(table["phase_ns"], entries_of(table))
    assert sorted(entries[1::2]) == sorted(entries_of(table)[1::2])[-15:]
    assert "# Fitted from 50 entries to the 30" in script


def test_tc_parses_the_script_and_would_not_take_a_longer_list():
    tc, namespace = program("tc"), [program("unshare"), "--net", "--map-root-user"]
    if subprocess.run([*namespace, "true"], check=False, capture_output=True).returncode:
        missing("a network namespace")
    script = export_document("taprio", long_list(), "du", SWITCH_OVER).replace("dev sw", "dev lo")

    def complaints(text):
        done = subprocess.run(
            [*namespace, "sh", "-c", text.replace("\ntc ", f"\n{tc} ")], capture_output=True, text=True, check=False
        )
        return done.stderr

    # The kernel refuses taprio on a loopback device. Its "Error:" shows that tc built and sent the request.
    assert complaints(script).startswith("Error: ")
    assert "addattr_l ERROR" not in complaints(script)
    assert "addattr_l ERROR" in complaints(
        script.replace("clockid CLOCK_TAI\n", "sched-entry S 80 9 " * 2 + "clockid CLOCK_TAI\n")
    )


def with_device_limits(name, text, most_entries):
    limits = {
        "supported-list-max": most_entries,
        "supported-interval-max": 10**9,
        "supported-cycle-max": {"numerator": 1, "denominator": 1},
    }
    if name == "yang-json":
        return text.replace('"gate-enabled"', f'{json.dumps(limits)[1:-1]}, "gate-enabled"')
    limits["supported-cycle-max"] = "<numerator>1</numerator><denominator>1</denominator>"
    return text.replace("<gate-enabled>", "".join(f"<{k}>{v}</{k}>" for k, v in limits.items()) + "<gate-enabled>")


@pytest.mark.parametrize(("name", "suffix"), [("yang-json", "json"), ("netconf", "xml")])
@pytest.mark.parametrize(("node", "request_"), [("hub", example("tree")), hostile()])
def test_yanglint_accepts_it_with_the_must_expressions(name, suffix, node, request_, tmp_path):
    folder, path = shared("yang"), tmp_path / f"export.{suffix}"
    modules = [
        "ietf-interfaces",
        "iana-if-type",
        *(f"ieee802-dot1q-{each}" for each in ("bridge", "sched", "sched-bridge")),
    ]

    def lint(kind, text):
        path.write_text(text)
        command = [program("yanglint"), "-p", folder, "-t", kind, *(folder / f"{each}.yang" for each in modules), path]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return done.stderr if done.returncode else "accepted"

    text = export_document(name, schedule(request_), node, SWITCH_OVER)
    assert lint("edit", text) == "accepted"
    assert lint("config", with_device_limits(name, text, 64)) == "accepted"
    assert "supported-list-max" in lint("config", with_device_limits(name, text, 1))


def test_netconf_can_mark_each_list_for_replacement():
    root = ET.fromstring(export_document("netconf", example("star.response"), "switch", replace=True))
    marks = [each.attrib for each in root.findall(".//{*}admin-control-list")]
    assert marks == [{"{urn:ietf:params:xml:ns:netconf:base:1.0}operation": "replace"}] * 4


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@x", " =1", "\t=1", "'x"])
def test_no_csv_cell_is_a_formula(name):
    request = star(100, 10, [0])
    request["links"][1]["target_port"] = name
    assert f"'{name}" in [row[2] for row in csv.reader(io.StringIO(export_document("csv", schedule(request))))]


@pytest.mark.parametrize("name", ["yang-json", "netconf", "taprio"])
def test_a_port_name_that_cannot_be_written_is_refused(name):
    request = star(100, 10, [0])
    request["links"][1]["target_port"] = "a\0b"
    with pytest.raises(fronthaul.InvalidRequestError, match=r"U\+0000"):
        export_document(name, schedule(request), "sw")


@pytest.mark.parametrize("node", [None, "swich"])
def test_a_missing_or_unknown_node_lists_the_nodes(node):
    with pytest.raises(fronthaul.InvalidRequestError, match="'ru-1', 'switch', 'du', 'ru-2', 'ru-3'"):
        export_document("taprio", example("star.response"), node)


@pytest.mark.parametrize(("field", "value"), [("duration_ns", 5), ("gate_states", 255)])
def test_a_damaged_table_is_not_exported(field, value):
    response = example("star.response")
    response["gates"][0]["entries"][0][field] = value
    with pytest.raises(fronthaul.InvalidRequestError, match="/gates/0: the entries"):
        export_document("csv", response)


def lanes(response):
    return ET.fromstring(export_document("svg", response)).findall("{*}g[@class='lane']")


def test_the_timeline_has_a_lane_a_port_busiest_first_and_a_colour_an_antenna():
    response = schedule(tree(200, 0.6, 0))
    drawn = lanes(response)
    loads = [float(lane.findall("{*}text")[1].text[:-1]) for lane in drawn]
    assert (len(drawn), loads) == (len(response["gates"]), sorted(loads, reverse=True))
    fills = {
        (slot.get("data-antenna"), slot.find("{*}rect").get("fill")) for lane in drawn for slot in lane.findall("{*}g")
    }
    assert len(fills) == len({fill for _, fill in fills}) == 200


def test_a_slot_that_wraps_is_drawn_at_both_ends():
    request = star(100, 30, [0])
    request["antennas"][0]["offset_ns"] = 90
    lane = lanes(schedule(request))[0]
    left, width = (float(lane.find("{*}rect").get(name)) for name in ("x", "width"))
    for pieces in (lane.findall("{*}g/{*}rect"), lane.findall("{*}rect[@class='window']")):
        spans = [((float(each.get("x")) - left) / width, float(each.get("width")) / width) for each in pieces]
        assert spans == [pytest.approx((0.9, 0.1)), pytest.approx((0, 0.2))]


def test_names_stay_text_in_the_timeline():
    root = ET.fromstring(export_document("svg", schedule(hostile()[1])))
    assert {each.tag.split("}")[1] for each in root.iter()} == {"svg", "title", "rect", "text", "g", "path"}
    assert HOSTILE_NAMES[3] in "".join(root.itertext())
