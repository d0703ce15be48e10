"""What release 1.0.0 (commit fab5a5a, format version 1) offered must keep working. The files in v1/ are frozen."""

import json
import runpy
from pathlib import Path

import pytest

import fronthaul
from tests.support.requests import pinned, schedule

V1 = Path(__file__).with_name("v1")
CASES = sorted(path.name.removesuffix(".request.json") for path in V1.glob("*.request.json"))
SEARCHED = ["admission.schedule", "ring.schedule"]
"""Their offsets come from a search, which a later release may improve."""


def stored(name):
    return json.loads((V1 / f"{name}.json").read_text())


@pytest.mark.parametrize("name", CASES)
def test_a_stored_request_gives_its_stored_response(name, client):
    """A later release may add warnings and remedies, and word a refusal better."""
    old = stored(f"{name}.response")
    new = client.post(f"/{name.split('.')[1]}", json=stored(f"{name}.request")).json()
    assert [
        each for each in old.pop("remedies", []) if each["patch"] not in [r["patch"] for r in new["remedies"]]
    ] == []
    for added in ("warnings", "detail"):
        old.pop(added, None)
    for searched in ("antennas", "gates", "groups") if name in SEARCHED else ():
        assert len(new[searched]) == len(old.pop(searched))
    assert {key: new[key] for key in old} == old


@pytest.mark.parametrize("name", SEARCHED)
def test_stored_offsets_give_their_stored_tables(name):
    old = stored(f"{name}.response")
    new = schedule(pinned(stored(f"{name}.request"), old))
    assert (new["antennas"], new["gates"]) == (old["antennas"], old["gates"])


@pytest.mark.parametrize("name", [name for name in CASES if "gates" in stored(f"{name}.response")])
def test_a_stored_response_opens_whole_and_exports(name, client):
    old = stored(f"{name}.response")
    assert fronthaul.ScheduleResponse(**old).model_dump() == old
    for export in ("yang-json", "netconf", "taprio", "csv", "svg"):
        assert client.post(f"/export/{export}", json=old, params={"node": old["gates"][0]["node"]}).status_code == 200


def test_no_name_has_left_the_spec_and_no_field_has_become_required(client):
    spec, names = client.get("/openapi.json").json(), stored("openapi-names")
    for key, old in names["operations"].items():
        method, path = key.split()
        new = spec["paths"][path][method]
        assert new["operationId"] == old["id"]
        assert {each["name"] for each in new.get("parameters", [])} >= set(old["parameters"])
        assert set(new["responses"]) >= set(old["statuses"])
    for name, old in names["schemas"].items():
        new = spec["components"]["schemas"][name]
        assert set(new.get("properties", new.get("enum"))) >= set(old["fields"])
        assert set(new.get("required", [])) <= set(old["required"])


def test_a_program_written_against_the_public_names_runs(capsys):
    runpy.run_path(str(V1 / "program.py"))
    assert capsys.readouterr().out == "ok\n"
