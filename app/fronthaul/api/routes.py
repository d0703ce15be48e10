"""The routes that do the work.

They read their own bodies, to bound them as they stream in and to parse them off the event
loop. So the schemas reach the spec through `spec.py`, and not through the signatures.
"""

from collections.abc import Callable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from orjson import dumps

from fronthaul.api import examples
from fronthaul.api.auth import require_token
from fronthaul.api.spec import SERVER_TIMING, body, errors
from fronthaul.api.work import in_pool
from fronthaul.commands.export import FORMATS, LATEST_SWITCH_OVER_NS, export_document
from fronthaul.commands.schedule import schedule_document
from fronthaul.commands.solve import solve_document
from fronthaul.commands.verify import verify_document
from fronthaul.contract.catalogue import ALGORITHMS
from fronthaul.contract.request import ScheduleRequest
from fronthaul.contract.response import ScheduleResponse
from fronthaul.contract.solve import AlgorithmInfo, SolveRequest, SolveResponse
from fronthaul.contract.verify import VerifyResponse
from fronthaul.job import Job

if TYPE_CHECKING:
    ExportFormat = str
else:
    ExportFormat = StrEnum("ExportFormat", list(FORMATS))

router = APIRouter(dependencies=[Depends(require_token)], tags=["scheduling"])

_BODY_ERRORS = (400, 401, 413, 422, 500, 503)
_SOLVING = {200: {"headers": SERVER_TIMING}} | errors(*_BODY_ERRORS, 409)


async def _answer(request: Request, work: Callable[[Any, Job], dict[str, Any]]) -> Response:
    def encode(document: Any, job: Job) -> bytes:
        answer = work(document, job)
        request.state.outcome = answer.get("status") or ("valid" if answer["valid"] else "not_valid")
        return dumps(answer)

    return Response(await in_pool(request, encode), media_type="application/json")


@router.post(
    "/schedule",
    response_model=ScheduleResponse,
    responses=_SOLVING,
    openapi_extra=body(ScheduleRequest, examples.SCHEDULE),
)
async def schedule(request: Request) -> Response:
    """Find offsets and 802.1Qbv gate tables for a topology.

    Every schedule is checked on the original ports before it is returned, so a 200 is safe to install.
    """
    return await _answer(request, schedule_document)


@router.post(
    "/solve", response_model=SolveResponse, responses=_SOLVING, openapi_extra=body(SolveRequest, examples.SOLVE)
)
async def solve(request: Request) -> Response:
    """Find offsets for a bare Periodic Message Assignment instance."""
    return await _answer(request, solve_document)


@router.post(
    "/verify",
    response_model=VerifyResponse,
    responses=errors(*_BODY_ERRORS),
    openapi_extra=body(ScheduleRequest, examples.VERIFY),
)
async def verify(request: Request) -> Response:
    """List every collision and late round trip in a request whose antennas all have an `offset_ns`."""
    return await _answer(request, verify_document)


@router.post(
    "/export/{format}",
    response_class=Response,
    responses={200: {"content": {each.media_type: {} for each in FORMATS.values()}}} | errors(*_BODY_ERRORS, 404),
    openapi_extra=body(ScheduleResponse, examples.EXPORT),
)
async def export(
    request: Request,
    name: Annotated[
        ExportFormat, Path(alias="format", description="`csv` and `svg` take all devices; the others one.")
    ],
    node: Annotated[
        str | None,
        Query(description="The device to export.", openapi_examples={"switch": {"value": examples.EXPORT_NODE}}),
    ] = None,
    switch_over_ns: Annotated[
        int,
        Query(ge=0, le=LATEST_SWITCH_OVER_NS, description="Start the lists in the first cycle from this PTP time on."),
    ] = 0,
    replace: Annotated[
        bool, Query(description="For `netconf`, mark each list to replace the device's instead of merging into it.")
    ] = False,
) -> Response:
    """Turn a `/schedule` response into device configuration, a spreadsheet or a timeline."""
    text = await in_pool(
        request, lambda document, _: export_document(name, document, node, switch_over_ns, replace=replace)
    )
    return Response(text, media_type=FORMATS[name].media_type)


@router.get("/algorithms", responses=errors(401))
async def algorithms() -> list[AlgorithmInfo]:
    """List the algorithms that a request can name."""
    return [AlgorithmInfo.model_validate(row, from_attributes=True) for row in ALGORITHMS.values()]
