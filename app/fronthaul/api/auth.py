"""The optional bearer token."""

import hashlib
import hmac
from collections.abc import Callable, Coroutine
from inspect import iscoroutinefunction
from typing import Any, get_type_hints

from fastapi import Request, Response
from fastapi.routing import APIRoute
from fastapi.security.utils import get_authorization_scheme_param

from fronthaul.errors import UnauthorizedError


class GuardedRoute(APIRoute):
    """A route that needs the token. As a dependency, that would take a twentieth of a small request's time."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        # So would solving for the parameters of an endpoint that takes only the request, and returns a response.
        bare = get_type_hints(self.endpoint) == {"request": Request, "return": Response}
        handle = self.endpoint if bare and iscoroutinefunction(self.endpoint) else super().get_route_handler()

        async def guarded(request: Request) -> Response:
            if (token := request.app.state.settings.api_token) is not None:
                _require(token.get_secret_value(), request.headers.get("Authorization"))
            return await handle(request)

        return guarded


def _require(token: str, header: str | None) -> None:
    scheme, given = get_authorization_scheme_param(header)
    if scheme.lower() != "bearer" or not given:
        raise UnauthorizedError("this service needs the header 'Authorization: Bearer <token>'")
    # Comparing digests keeps the token's length out of the timing too. Starlette reads headers as Latin-1.
    theirs, ours = given.encode("latin-1"), token.strip().encode()
    if not hmac.compare_digest(hashlib.sha256(theirs).digest(), hashlib.sha256(ours).digest()):
        raise UnauthorizedError("the bearer token is wrong")
