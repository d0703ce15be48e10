"""A controller written against the public names of release 1.0.0. Do not edit it."""

import fronthaul
from fronthaul.api.app import create_app

request = fronthaul.ScheduleRequest(
    period_ns=1000,
    message={"duration_ns": 300},
    links=[{"source": name, "target": "sw", "delay_ns": 5} for name in ("a", "b", "du")],
    antennas=[{"id": "a", "bbu": "du"}, {"id": "b", "bbu": "du", "processing_ns": 40}],
)
assert (request.period_ns, request.gates.traffic_class, request.antennas[0].ends) == (1000, 7, ("a", "du"))
assert request.messages_of(request.antennas[0]) == (request.message, request.message)
assert (request.round_trip_limit(request.antennas[0]), request.gate_overrides()) == (None, {})

response = fronthaul.schedule(request, limits=fronthaul.Limits(max_antennas=2))
assert isinstance(response, fronthaul.ScheduleResponse)
assert fronthaul.ScheduleResponse.model_validate_json(response.model_dump_json()) == response
assert response.gates[0].switch_times()[-1] == response.gates[0].phase_ns + 1000

document = request.model_dump()
for antenna, placed in zip(document["antennas"], response.antennas, strict=True):
    antenna["offset_ns"] = placed.offset_ns
verdict = fronthaul.verify(document)
assert isinstance(verdict, fronthaul.VerifyResponse)
assert (verdict.valid, verdict.violations, verdict.truncated) == (True, [], False)

answer = fronthaul.solve(fronthaul.SolveRequest(period=100, size=10, delays=[5, 42]))
assert isinstance(answer, fronthaul.SolveResponse)
assert answer.buffers == [0, 0]

for error, call, body in [
    (fronthaul.InfeasibleError, fronthaul.solve, {"period": 4, "size": 3, "delays": [0, 0]}),
    (
        fronthaul.NoScheduleFoundError,
        fronthaul.solve,
        {"period": 4, "size": 2, "delays": [0, 1], "algorithm": "first_fit"},
    ),
    (fronthaul.TooLargeError, fronthaul.solve, {"delays": [0] * 5001}),
    (fronthaul.InvalidRequestError, fronthaul.schedule, {}),
    (
        fronthaul.UnsupportedError,
        fronthaul.schedule,
        document | {"algorithm": "hall", "antennas": [document["antennas"][0], {"id": "b", "bbu": "du"}]},
    ),
]:
    try:
        call(body)
    except error as caught:
        problem = caught.problem()
        assert (problem["code"], problem["detail"]) == (caught.code, caught.detail)
    else:
        raise AssertionError(error)

assert issubclass(fronthaul.InfeasibleError, fronthaul.UnschedulableError)
assert issubclass(fronthaul.CheckFailedError, fronthaul.FronthaulError)
assert create_app().title == "fronthaul"
print("ok")
