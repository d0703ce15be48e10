"""Every error as RFC 9457 `application/problem+json`."""

import json
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from fronthaul.errors import Fault, FronthaulError, InvalidRequestError

MEDIA_TYPE = "application/problem+json"
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}


def as_error(exception: Exception) -> FronthaulError:
    """Put FastAPI's errors, and those that nobody foresaw, in our form."""
    if isinstance(exception, FronthaulError):
        return exception
    if isinstance(exception, RequestValidationError):
        return InvalidRequestError(Fault(str(each["loc"][-1]), each["msg"]) for each in exception.errors())
    if not isinstance(exception, HTTPException):
        return FronthaulError("an unexpected error; the log has it under this response's X-Request-ID")
    status, detail = HTTPStatus(exception.status_code), f"{exception.detail}; /docs lists the routes"
    problem = {"status": status.value, "code": status.name.lower(), "title": status.phrase, "detail": detail}
    return FronthaulError.from_problem(problem)


def problem_response(error: FronthaulError, headers: Mapping[str, str] | None = None) -> Response:
    # ASCII, since a detail may quote text that has no UTF-8 form.
    body = json.dumps(error.problem(), separators=(",", ":"))
    return Response(body, error.status, {**_HEADERS.get(error.status, {}), **(headers or {})}, MEDIA_TYPE)
