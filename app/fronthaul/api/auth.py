"""The optional bearer token."""

import hashlib
import hmac
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from fronthaul.errors import UnauthorizedError

_bearer = HTTPBearer(auto_error=False, description="Needed only when the service has `FRONTHAUL_API_TOKEN` set.")


async def require_token(
    request: Request, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> None:
    token = request.app.state.settings.api_token
    if token is None:
        return
    if given is None:
        raise UnauthorizedError("this service needs the header 'Authorization: Bearer <token>'")
    # Comparing digests keeps the token's length out of the timing too. Starlette reads headers as Latin-1.
    theirs, ours = given.credentials.encode("latin-1"), token.get_secret_value().strip().encode()
    if not hmac.compare_digest(hashlib.sha256(theirs).digest(), hashlib.sha256(ours).digest()):
        raise UnauthorizedError("the bearer token is wrong")
