"""The body and the answer of `POST /solve`."""

from typing import Literal

from pydantic import BaseModel, Field

from fronthaul.contract.fields import SignedTime, SolverOptions, Span, Time


class SolveRequest(SolverOptions):
    """A bare Periodic Message Assignment instance, in any one unit of time."""

    period: Span = Field(description="The period P.")
    size: Span = Field(description="The time τ that a message takes on the link.")
    delays: list[SignedTime] = Field(
        min_length=1, description="For each message, the time between its two crossings. Taken modulo the period."
    )
    max_buffer: Time = Field(0, description="How much longer an answer may be held.")


class SolveResponse(BaseModel):
    """Offsets at which no two messages collide."""

    status: Literal["scheduled"] = Field(description="Always `scheduled`; a failure is a 409.")
    algorithm: str = Field(description="The algorithm that found the offsets.")
    load: float = Field(description="nτ / P.")
    offsets: list[int] = Field(description="When each message first crosses the link, in the order of `delays`.")
    buffers: list[int] = Field(description="How long each answer is held.")


class AlgorithmInfo(BaseModel):
    """An algorithm that a request can name."""

    name: str = Field(description="The value for `algorithm`.")
    summary: str = Field(description="The idea.")
    guarantee: str = Field(description="Up to where it never fails.")
    complexity: str = Field(description="Its cost for n messages.")
