"""What a network is asked to carry. Past the door there are only senders, their flows, and ties."""

from dataclasses import dataclass
from typing import NamedTuple

from fronthaul.contract.request import Message


class Tie(NamedTuple):
    """Binds a flow to the one before it: it leaves when that has arrived, been processed and been buffered."""

    processing: int
    max_buffer: int
    max_round_trip: int | None
    pinned_buffer: int


@dataclass(slots=True)
class Flow:
    """Traffic in one direction."""

    sender: int
    name: str
    direction: str
    message: Message
    route: list[str] | None
    """The route asked for. Without one, a sender's first flow gets a computed route, and its second the reverse."""
    pin: int | None = None
    """The offset that it must keep."""
    tie: Tie | None = None


@dataclass(slots=True)
class Sender:
    """The flows that are admitted together."""

    id: str
    pointer: str
    """Where it stands in the request."""
    period: int
    weight: float
    start: str
    """The node that its first flow leaves from."""
    end: str
    flows: range
    pinned: bool


class Traffic(NamedTuple):
    senders: list[Sender]
    flows: list[Flow]


Routes = list[list[str]]
"""The nodes that each flow passes."""
