"""The body of `POST /schedule` and `POST /verify`."""

from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from fronthaul.contract.fields import AsNumber, AsWhole, Count, Name, Period, SolverOptions, Span, Strict, Time, whole

Route = Annotated[list[Name], Field(min_length=2)]


class Message(Strict):
    """What is sent each period: either `duration_ns`, or `frames` and `frame_bytes`."""

    duration_ns: Span | None = Field(None, description="The time that it takes on every link.")
    frames: Count | None = Field(None, description="The number of Ethernet frames, as in 802.1Qcc.")
    frame_bytes: Count | None = Field(None, description="The payload of a frame, without framing.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if not (self.frames is None) == (self.frame_bytes is None) == (self.duration_ns is not None):
            raise ValueError("give either duration_ns alone, or both frames and frame_bytes")
        return self


class Link(Strict):
    """A full-duplex link. Listed once, it serves both directions; listed both ways, each entry describes its own."""

    source: Name = Field(description="The node at one end.")
    target: Name = Field(description="The node at the other end.")
    delay_ns: Time | None = Field(None, description="The propagation delay. Give this or `length_km`.")
    length_km: Annotated[float, Field(ge=0, le=2e8), AsNumber] | None = Field(
        None, description="The length of the fibre, which takes 5000 ns a km."
    )
    rate_gbps: Annotated[float, Field(ge=1e-3, le=1e6), AsNumber] | None = Field(
        None, description="The line rate. Needed on the routes of a message given in frames."
    )
    source_port: Name | None = Field(None, description="The interface's name on `source`; by default `target`.")
    target_port: Name | None = Field(None, description="The interface's name on `target`; by default `source`.")

    @model_validator(mode="after")
    def _one_delay(self) -> Self:
        if (self.delay_ns is None) == (self.length_km is None):
            raise ValueError("give exactly one of delay_ns and length_km")
        return self


class GateRules(Strict):
    """What a device demands of its gate lists."""

    traffic_class: Annotated[int, whole(0, 7), AsWhole] = Field(7, description="The class that carries fronthaul.")
    guard_ns: Time = Field(0, description="How long before each slot the other classes are shut out.")
    max_entries: Span | None = Field(None, description="The longest list that a port holds. No limit by default.")
    tick_ns: Period = Field(1, description="Gates switch on multiples of this. It must divide the period.")
    min_interval_ns: Time = Field(0, description="The shortest entry that the device takes.")


class Node(Strict):
    """A node that needs a setting. Others need not be listed."""

    id: Name = Field(description="The node, as the links name it.")
    latency_ns: Time = Field(0, description="From receiving a frame's last bit to sending its first.")
    gates: GateRules | None = Field(None, description="Overrides the top-level `gates`, key by key.")


class Antenna(Strict):
    """An antenna, with either a `route` or a `bbu`."""

    id: Name = Field(description="A name that no other antenna has.")
    route: Route | None = Field(None, description="The nodes from the antenna to its BBU.")
    bbu: Name | None = Field(None, description="The BBU's node. The service then takes the path of least delay.")
    node: Name | None = Field(None, description="Where the path to `bbu` starts; by default `id`.")
    return_route: Route | None = Field(None, description="The answer's nodes; by default the route reversed.")
    processing_ns: Time = Field(0, description="From the message's last bit reaching the BBU to the answer's first.")
    weight: Annotated[float, Field(ge=0, le=1e12), AsNumber] = Field(
        1, description="What admitting it is worth, under `allow_partial`."
    )
    message: Message | None = Field(None, description="Its own uplink message.")
    answer: Message | None = Field(None, description="Its own answer; by default its `message`, if it has one.")
    max_round_trip_ns: Time | None = Field(None, description="Its own round-trip limit.")
    period_ns: Period | None = Field(None, description="Its own period, a divisor of the top-level one.")
    offset_ns: Time | None = Field(None, description="Pins it to this offset: it is never moved or rejected.")
    buffer_ns: Time = Field(0, description="With `offset_ns`, how long its BBU holds the answer.")

    @model_validator(mode="after")
    def _one_way_to_the_bbu(self) -> Self:
        if (self.route is None) == (self.bbu is None):
            raise ValueError("give exactly one of route and bbu")
        return self

    @property
    def ends(self) -> tuple[str, str]:
        """The antenna's node and the BBU's."""
        return (self.route[0], self.route[-1]) if self.route else (self.node or self.id, self.bbu or "")


class ScheduleRequest(SolverOptions):
    """A topology and the antennas on it. Times are whole nanoseconds."""

    period_ns: Period = Field(description="The period of the messages, and the gate cycle.")
    message: Message = Field(description="The uplink message.")
    answer: Message | None = Field(None, description="The downlink message; by default `message`.")
    links: list[Link] = Field(min_length=1, description="The links.")
    nodes: list[Node] = Field([], description="The nodes that need a setting.")
    antennas: list[Antenna] = Field(min_length=1, description="The antennas.")
    sync_error_ns: Time = Field(0, description="Every slot is kept clear by this much on both sides.")
    max_buffer_ns: Time = Field(0, description="How long a BBU may hold an answer. Switches never buffer.")
    max_round_trip_ns: Time | None = Field(
        None, description="The longest round trip, such as the HARQ budget. Buffering counts against it."
    )
    allow_partial: StrictBool = Field(False, description="Schedule the most weight that can be found; list the rest.")
    gates: GateRules = Field(default_factory=GateRules, description="What the devices demand of a gate list.")

    def messages_of(self, antenna: Antenna) -> tuple[Message, Message]:
        """The antenna's uplink message and its answer."""
        return antenna.message or self.message, antenna.answer or antenna.message or self.answer or self.message

    def round_trip_limit(self, antenna: Antenna) -> int | None:
        return self.max_round_trip_ns if antenna.max_round_trip_ns is None else antenna.max_round_trip_ns

    def gate_overrides(self) -> dict[str, GateRules]:
        """The rules of the nodes that have their own. Every other node follows `gates`."""
        return {
            node.id: self.gates.model_copy(update=node.gates.model_dump(exclude_unset=True))
            for node in self.nodes
            if node.gates
        }
