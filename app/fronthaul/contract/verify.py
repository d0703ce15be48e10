"""The answer of `POST /verify`."""

from typing import Literal

from pydantic import BaseModel, Field

from fronthaul.contract.fields import omitted_if_none


class Violation(BaseModel):
    """One way in which the offsets break the request."""

    code: Literal["collision", "round_trip"] = Field(description="The kind of violation.")
    detail: str = Field(description="The violation in words.")
    antennas: list[str] = Field(description="The two that collide, or the one that is late.")
    node: str | None = omitted_if_none("For a collision, the device.")
    peer: str | None = omitted_if_none("For a collision, the node that the port sends to.")
    port: str | None = omitted_if_none("For a collision, the port's name.")
    time_ns: int | None = omitted_if_none("For a collision, when the second slot starts, in [0, period).")
    overlap_ns: int | None = omitted_if_none("For a collision, by how much the slots overlap, margins included.")
    excess_ns: int | None = omitted_if_none("For a round trip, by how much it is over its limit.")


class VerifyResponse(BaseModel):
    """Whether given offsets hold on a topology."""

    valid: bool = Field(description="True when there is no violation.")
    violations: list[Violation] = Field(description="Every violation, up to 10,000.")
    truncated: bool = Field(False, description="Present when there were more.", exclude_if=lambda value: not value)
