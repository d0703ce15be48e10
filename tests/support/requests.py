"""Requests to test with, and short ways to send them."""

import copy
import json
import random
from itertools import pairwise

import pytest

import fronthaul
from fronthaul.contract.problem import Problem
from tests.support.outside import ROOT

SCHEDULE_EXAMPLES = ["star", "oran-site", "access", "streams", "classes", "tree", "ring", "admission"]
HOSTILE_NAMES = [
    'it\'s "q"',
    "$(>pwn)`>pwn`",
    "a\nb\r\nc",
    "<img src=x>&",
    "=1+1",
    "Zoë-東京",
]


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


def case(name):
    return json.loads((ROOT / "tests/cases" / f"{name}.json").read_text())


def schedule(request):
    return fronthaul.schedule(request).model_dump()


def refused(request, kind=fronthaul.UnschedulableError, entry=None):
    with pytest.raises(kind) as caught:
        (entry or fronthaul.schedule)(request)
    return caught.value.problem()


def pinned(request, response):
    """The request with every scheduled sender pinned where the response put it."""
    rows = [row for key in ("antennas", "streams", "radios") for row in response.get(key, [])]
    keys = ("offset_ns", "buffer_ns", *("route", "routes") * (request.get("routing") == "balanced"))
    placed = {row["id"]: {key: row[key] for key in keys if key in row} for row in rows}
    return request | {
        key: [each | placed.get(each["id"], {}) for each in request[key]]
        for key in ("antennas", "streams", "radios")
        if key in request
    }


def admitted(request, response):
    """The request without the senders that were left out."""
    left_out, senders = {each["id"] for each in response["rejected"]}, ("antennas", "streams", "radios")
    kept = {key: [each for each in request[key] if each["id"] not in left_out] for key in senders if key in request}
    return request | kept


def on_air(request, response):
    return pinned(admitted(request, response), response)


def codes(response):
    return [each["code"] for each in response["warnings"]]


def remedies_that_work(request, problem):
    """Apply each remedy and see it through. Return them by code."""
    Problem.model_validate(problem)
    for remedy in problem["remedies"]:
        response = schedule(patched(request, remedy["patch"]))
        assert response["status"] == "scheduled" or request.get("allow_partial") or remedy["code"] == "allow_partial"
    return {remedy["code"]: remedy for remedy in problem["remedies"]}


def faults_of(request):
    return {each["pointer"]: each["detail"] for each in refused(request, fronthaul.InvalidRequestError)["errors"]}


def patched(request, patch):
    request = copy.deepcopy(request)
    for operation in patch:
        *steps, name = operation["path"].split("/")[1:]
        holder = request
        for step in steps:
            holder = holder[int(step) if isinstance(holder, list) else step]
        name = int(name) if isinstance(holder, list) else name
        if operation["op"] == "remove":
            del holder[name]
        else:
            holder[name] = operation["value"]
    return request


def star(period, size, delays, **fields):
    """A topology whose shared link sees these delays, up to a constant."""
    names = [f"ru-{index}" for index in range(len(delays))]
    return {
        "period_ns": period,
        "message": {"duration_ns": size},
        "links": [{"source": name, "target": "sw", "delay_ns": 0} for name in [*names, "du"]],
        "antennas": [
            {"id": name, "bbu": "du", "processing_ns": each} for name, each in zip(names, delays, strict=True)
        ],
        **fields,
    }


def hostile():
    """Each awkward name is an antenna, a node and a port of the switch, whose own name is awkward too."""
    switch = "sw\n$(touch pwned)<b>"
    links = [{"source": switch, "target": name, "delay_ns": 5} for name in [*HOSTILE_NAMES, "du"]]
    antennas = [{"id": name, "bbu": "du"} for name in HOSTILE_NAMES]
    return switch, {"period_ns": 100_000, "message": {"duration_ns": 5000}, "links": links, "antennas": antennas}


def tiny_network(seed, *, plain=False):
    """A mesh small enough for brute force. Unless `plain`, it mixes sizes, periods, pins and buffers."""
    rng, switches = random.Random(seed), ["a", "b", "c", "d"][: 2 + seed % 3]
    period, size = rng.choice([8, 12, 12, 16]), rng.randint(1, 4)

    def path(start, end):
        return [
            start,
            *rng.sample([each for each in switches if each not in (start, end)], rng.randint(0, len(switches) - 2)),
            end,
        ]

    antennas = []
    for index in range(rng.randint(2, 4)):
        start, end = ("a", "b") if rng.random() < 0.6 else rng.sample(switches, 2)
        name = f"ru-{index}"
        antenna = {"id": name, "route": [name, *path(start, end)], "processing_ns": rng.randrange(period)}
        if not plain:
            extras = {
                "message": {"duration_ns": rng.randint(1, 4)},
                "answer": {"duration_ns": rng.randint(1, 3)},
                "period_ns": period // 2,
                "offset_ns": rng.randrange(period // 2),
                "return_route": [*path(end, start), name],
                "max_round_trip_ns": rng.randrange(20, 60),
            }
            antenna |= {key: value for key, value in extras.items() if rng.random() < 0.2}
        antennas.append(antenna)
    routes = [each[key] for each in antennas for key in ("route", "return_route") if key in each]
    edges = sorted({tuple(sorted(ends)) for route in routes for ends in pairwise(route)})
    return {
        "period_ns": period,
        "message": {"duration_ns": size},
        "links": [{"source": a, "target": b, "delay_ns": rng.randrange(6)} for a, b in edges],
        "antennas": antennas,
        "max_buffer_ns": 0 if plain else rng.choice([0, 0, 1, 3]),
    }
