import copy
import json

import pytest

import fronthaul
from fronthaul.errors import MalformedError
from fronthaul.intake.text import read_json
from fronthaul.intake.yaml_text import read_yaml
from tests.support.requests import example, faults_of, patched, refused, schedule, star

STAR = example("star")


def changed(*changes):
    return patched(STAR, [{"op": "add", "path": path, "value": value} for path, value in changes])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("read", [read_json, read_yaml])
def test_any_unicode_encoding_and_line_ending_reads_the_same(read, encoding):
    assert read('{\r\n "id": "Zoë",\r\n "n": 1e6\r\n}\r\n'.encode(encoding)) == {"id": "Zoë", "n": 1_000_000}


def test_yaml_scalars_mean_what_they_would_in_json():
    text = b"a: [no, on, 010, 1:30, 2024-01-02, 1e3, 1_000, true, ~]\nb: &b {x: 1}\nc: {<<: *b, y: 2}"
    assert read_yaml(text) == {
        "a": ["no", "on", "010", "1:30", "2024-01-02", 1000, 1000, True, None],
        "b": {"x": 1},
        "c": {"x": 1, "y": 2},
    }


@pytest.mark.parametrize(
    ("read", "data", "cause"),
    [
        (read_json, b'{"a": "{",\n "b": {"a": 1},\n "a": 2}', "'a' is given twice, again at line 3, column 2"),
        (read_json, b'{"a": 1,\n}', "line 2, column 1|line 1, column 8"),
        (read_json, b'{"a": 1 // why\n}', "no comments"),
        (read_json, b'{"a":\n"Zo\xeb"}', "line 2 is not valid UTF-8"),
        (read_json, b"examples/star.json", "@FILE"),
        (read_json, b" ", "empty"),
        (read_json, b"[" * 100_000, "nested too deeply"),
        (read_json, b"9" * 5000, "digits"),
        (read_yaml, b"a: 1\nb: 2\na: 3", "'a' is given twice, again at line 3"),
        (read_yaml, b"a: [1\nb: 2", "line 2"),
        (read_yaml, b"[" * 100_000, "not YAML"),
        (
            read_yaml,
            b"a0: &a0 {x: 1}\n" + b"".join(b"a%d: &a%d {<<: [*a%d, *a%d]}\n" % (n + 1, n + 1, n, n) for n in range(60)),
            "aliases",
        ),
        (read_json, b'{"a": {"b": 1, "b": 1}}', "'b' is given twice"),
        (read_yaml, b"a: !!binary aGk=", "bytes"),
        (read_yaml, b"a: &a [*a, *a, *a, *a, *a, *a, *a, *a]", "aliases"),
    ],
    ids=range(15),
)
def test_what_cannot_be_read_names_its_cause(read, data, cause):
    with pytest.raises(MalformedError, match=cause):
        read(data)


@pytest.mark.parametrize(
    "change",
    [
        ("/period_ns", 5e5),
        ("/message/frames", 200.0),
        ("/algorithm", "Auto"),
        ("/seed", None),
        ("/nodes/0/gates", None),
        ("/gates/tick_ns", None),
        ("/antennas/0/route", None),
        ("/links/0/delay_ns", None),
    ],
)
def test_other_spellings_give_the_clean_result(change):
    assert schedule(changed(change)) == schedule(STAR)


@pytest.mark.parametrize("name", ["First-Fit", "first fit", "FirstFit", " FIRST_FIT "])
def test_an_algorithm_may_be_spelt_loosely(name):
    assert schedule(changed(("/algorithm", name)))["groups"][0]["algorithm"] == "first_fit"


def test_numeric_ids_are_their_text():
    text = json.dumps(STAR)
    assert schedule(json.loads(text.replace('"switch"', "7"))) == schedule(json.loads(text.replace('"switch"', '"7"')))


@pytest.mark.parametrize(
    ("path", "value", "pointer", "cause"),
    [
        ("/sync_error_ns", 0.5, None, "whole number, not 0.5"),
        ("/sync_error_ns", True, None, "not the boolean true"),
        ("/sync_error_ns", "5 ns", None, "not the text '5 ns'"),
        ("/links/0/length_km", False, None, "boolean"),
        ("/links/0/length_km", float("nan"), None, "finite"),
        ("/period_ns", 10**9 + 1, None, "1000000000"),
        ("/period_ns", None, None, "not null"),
        ("/time_limit_ms", 60_001, None, "60000"),
        ("/allow_partial", 1, None, "boolean"),
        ("/max_bufer_ns", None, None, "did you mean 'max_buffer_ns'"),
        ("/antennas/1/procesing_ns", 1, None, "did you mean 'processing_ns'"),
        ("/nodes/0/gates", {"tick": 1}, "/nodes/0/gates/tick", "did you mean 'tick_ns'"),
        ("/algorithm", "hal", None, "did you mean 'hall'"),
        ("/antennas/0/bbu", "DU", None, "did you mean 'du'"),
        ("/nodes/0/id", "swich", None, "did you mean 'switch'"),
        ("/antennas/1/id", "ru-1", None, "also antenna 0"),
        ("/antennas/0/id", "\ud800", None, "unicode"),
        ("/antennas/0/bbu", "ru-1", None, "both at"),
        ("/antennas/0/route", ["ru-1", "switch", "du"], "/antennas/0", "exactly one of route and bbu"),
        ("/antennas/0/return_route", ["du", "switch", "ru-2"], None, "must lead from 'du' to 'ru-1'"),
        ("/antennas/0/return_route", ["du", "ru-1"], "/antennas/0/return_route/1", "no link between 'du' and 'ru-1'"),
        ("/antennas/0/return_route", ["du", "switch", "du", "switch", "ru-1"], "/antennas/0/return_route/2", "loops"),
        ("/antennas/0/period_ns", 300_000, None, "does not divide"),
        ("/antennas/0/offset_ns", 500_000, None, "not less than"),
        ("/antennas/0/buffer_ns", 5, None, "needs offset_ns"),
        ("/gates", {"tick_ns": 7}, "/gates/tick_ns", "does not divide"),
        ("/message", {"frames": 3}, None, "both frames and frame_bytes"),
        ("/links/0/delay_ns", 5, "/links/0", "exactly one of"),
        ("/links/0/rate_gbps", None, "/antennas/0/bbu", "needs rate_gbps on link 0"),
        ("/links/1/source", "ru-1", "/links/1", "given twice"),
        ("/links/1/target_port", "swp1", "/links/1", "leads to both"),
        ("/links/0/target", "Switch ", "/antennas/0/bbu", "reach only 'Switch '; did you mean 'switch'"),
        ("/links/0/target", "island", "/antennas/0/bbu", "no path leads from 'ru-1' to 'du'"),
    ],
    ids=range(33),
)
def test_a_fault_is_pointed_at_and_named(path, value, pointer, cause):
    assert cause in faults_of(changed((path, value)))[pointer or path]


def test_faults_of_every_kind_come_at_once_and_none_is_invented():
    changes = [("/period_ns", -1), ("/links/0/length_km", "x"), ("/antennas/0/weight", -1), ("/antennas/2/bbu", "dux")]
    request = changed(*changes, ("/antennas/1/offset_ns", 9))
    before = copy.deepcopy(request)
    assert set(faults_of(request)) == {path for path, _ in changes}
    assert request == before


@pytest.mark.parametrize("document", [[], None, 3, {}, {"links": [3], "antennas": {"a": 1}, "nodes": [None]}])
def test_a_document_of_the_wrong_shape_is_refused(document):
    assert faults_of(document)


@pytest.mark.parametrize(
    ("limit", "allowed"), [("max_antennas", 3), ("max_links", 4), ("max_route_nodes", 3), ("max_slots", 16)]
)
def test_each_limit_admits_its_value_and_refuses_one_more(limit, allowed):
    request = star(100, 5, [0, 0, 0])
    request["antennas"][0]["period_ns"] = 50
    assert fronthaul.schedule(request, limits=fronthaul.Limits(**{limit: allowed})).status == "scheduled"
    with pytest.raises(fronthaul.TooLargeError, match=f"FRONTHAUL_{limit.upper()}"):
        fronthaul.schedule(request, limits=fronthaul.Limits(**{limit: allowed - 1}))


def test_sizes_are_checked_before_anything_else():
    assert refused({"antennas": [None] * 5001}, fronthaul.TooLargeError)["limit"] == "FRONTHAUL_MAX_ANTENNAS"
    assert refused({"delays": ["x"] * 5001}, fronthaul.TooLargeError, fronthaul.solve)["status"] == 413
    request = star(10**9, 1, [0])
    request["antennas"][0]["period_ns"] = 1
    assert refused(request, fronthaul.TooLargeError)["limit"] == "FRONTHAUL_MAX_SLOTS"
