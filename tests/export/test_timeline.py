from xml.etree import ElementTree as ET

import pytest

from benchmarks.networks import tree
from fronthaul.commands.export import export_document
from tests.support.requests import HOSTILE_NAMES, example, hostile, schedule, star


def lanes(response, **options):
    return ET.fromstring(export_document("svg", response, **options)).findall("{*}g[@class='lane']")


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


def test_bursts_that_overlap_are_drawn_apart():
    trunk = next(lane for lane in lanes(schedule(example("access"))) if lane.findtext("{*}text") == "hub → du")
    boxes = [
        [float(rect.get(key)) for key in ("x", "width", "y", "height")]
        for rect in trunk.findall("{*}g/{*}rect")
        if not rect.get("class")
    ]
    beside = [
        (a, b)
        for at, a in enumerate(boxes)
        for b in boxes[:at]
        if a[0] + 0.1 < b[0] + b[1] and b[0] + 0.1 < a[0] + a[1]
    ]
    assert len(beside) > 10
    assert all(a[2] + a[3] <= b[2] or b[2] + b[3] <= a[2] for a, b in beside)


def test_a_part_of_the_cycle_fills_the_track():
    request = star(100, 30, [0])
    request["antennas"][0]["offset_ns"] = 20
    lane = lanes(schedule(request), from_ns=10, to_ns=30)[0]
    track, slot = lane.find("{*}rect"), lane.find("{*}g/{*}rect")
    assert 2 * float(slot.get("width")) == float(track.get("width"))
