"""Have a service do a command's work."""

import json
from typing import Any
from urllib.parse import quote

import httpx

from fronthaul.cli.backends import InProcess
from fronthaul.errors import FronthaulError

_TIMEOUT = httpx.Timeout(300, connect=5)  # a request may queue, and then solve for a minute


class Remote:
    def __init__(self, url: str, token: str | None) -> None:
        self._url = url.rstrip("/") if "://" in url else f"http://{url.rstrip('/')}"
        self._headers = {b"Content-Type": b"application/json"}
        if token:
            self._headers[b"Authorization"] = f"Bearer {token.strip()}".encode()

    def post(self, route: str, document: Any) -> Any:
        return self._answer(self._send(route, _encoded(document), {}))

    def export(self, name: str, document: Any, options: dict[str, Any]) -> str:
        return self._send(f"export/{quote(name, safe='')}", _encoded(document), options).text

    def import_(self, name: str, files: list[bytes], options: dict[str, Any]) -> Any:
        if len(files) > 1:  # the route takes one file, and an import needs no solver
            return InProcess().import_(name, files, options)
        return self._answer(self._send(f"import/{quote(name, safe='')}", files[0], options))

    def _answer(self, response: httpx.Response) -> Any:
        if response.headers.get("content-type") != "application/json":
            raise self._failure("it does not answer as a fronthaul service")
        return response.json()

    def _send(self, path: str, body: bytes, query: dict[str, Any]) -> httpx.Response:
        try:
            response = httpx.post(
                f"{self._url}/{path}", content=body, params=query, headers=self._headers, timeout=_TIMEOUT
            )
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise self._failure(str(error) or type(error).__name__) from None
        if response.is_success:
            return response
        if response.headers.get("content-type") != "application/problem+json":
            raise self._failure(f"it answered {response.status_code} {response.reason_phrase}")
        raise FronthaulError.from_problem(response.json())

    def _failure(self, why: str) -> FronthaulError:
        problem = {"status": 502, "code": "unreachable", "title": "The service cannot be reached"}
        return FronthaulError.from_problem(problem | {"detail": f"no answer from {self._url}: {why}"})


def _encoded(document: Any) -> bytes:
    """No longer than the service would write it."""
    return json.dumps(document, separators=(",", ":"), ensure_ascii=False).encode(errors="backslashreplace")
