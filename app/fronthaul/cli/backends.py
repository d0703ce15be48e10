"""Where a command's work is done: in this process, or by a service. Both raise the same errors."""

import json
from typing import Any
from urllib.parse import quote

import httpx
from rich.console import Console

from fronthaul.errors import FronthaulError

_TIMEOUT = httpx.Timeout(300, connect=5)  # a request may queue, and then solve for a minute


class InProcess:
    def post(self, route: str, document: Any) -> Any:
        from fronthaul.commands.schedule import schedule_document
        from fronthaul.commands.solve import solve_document
        from fronthaul.commands.verify import verify_document
        from fronthaul.job import Job

        if route != "verify":
            prepare_kernels()
        return {"schedule": schedule_document, "solve": solve_document, "verify": verify_document}[route](
            document, Job()
        )

    def export(self, name: str, document: Any, node: str | None, switch_over_ns: int, replace: bool) -> str:
        from fronthaul.commands.export import export_document

        return export_document(name, document, node, switch_over_ns, replace=replace)


class Remote:
    def __init__(self, url: str, token: str | None) -> None:
        self._url = url.rstrip("/") if "://" in url else f"http://{url.rstrip('/')}"
        self._headers = {b"Content-Type": b"application/json"}
        if token:
            self._headers[b"Authorization"] = f"Bearer {token.strip()}".encode()

    def post(self, route: str, document: Any) -> Any:
        response = self._send(route, document, {})
        if response.headers.get("content-type") != "application/json":
            raise self._failure("it does not answer as a fronthaul service")
        return response.json()

    def export(self, name: str, document: Any, node: str | None, switch_over_ns: int, replace: bool) -> str:
        query = {"switch_over_ns": switch_over_ns, "replace": replace} | ({} if node is None else {"node": node})
        return self._send(f"export/{quote(name, safe='')}", document, query).text

    def _send(self, path: str, document: Any, query: dict[str, Any]) -> httpx.Response:
        try:
            url, body = f"{self._url}/{path}", json.dumps(document)
            response = httpx.post(url, content=body, params=query, headers=self._headers, timeout=_TIMEOUT)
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


def backend(server: str | None, token: str | None) -> InProcess | Remote:
    return InProcess() if server is None else Remote(server, token)


def prepare_kernels() -> None:
    from fronthaul.commands.warmup import warm_up

    with Console(stderr=True).status("Loading the solvers. The first run compiles them, which takes half a minute."):
        warm_up()
