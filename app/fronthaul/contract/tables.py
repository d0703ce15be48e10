"""The gate table of a port, as a response gives it."""

from itertools import accumulate
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fronthaul.contract.fields import (
    AsWhole,
    Length,
    Name,
    Period,
    Strict,
    Time,
    TrafficClass,
    omitted_if_empty,
    omitted_if_none,
    whole,
)
from fronthaul.contract.topology import DeviceName

ALL_GATES = 0xFF


class GateEntry(Strict):
    """An entry of an 802.1Qbv gate control list."""

    gate_states: Annotated[int, whole(0, ALL_GATES), AsWhole] = Field(description="Bit c opens traffic class c.")
    duration_ns: Period = Field(description="How long the gates stay so.")


class Slot(Strict):
    """The nominal time that one burst holds a port, without margins. Slots that may wait may overlap."""

    antenna: Name = Field(description="The id of the antenna or the stream.")
    direction: Literal["uplink", "downlink", "one_way"] = Field(description="`one_way` is for a plain stream.")
    plane: Literal["cp_dl", "cp_ul"] | None = omitted_if_none("For a radio's control messages, their kind.")
    start_ns: Time = Field(description="Its start, in [0, cycle).")
    duration_ns: Period = Field(description="Its length. It may run past the cycle's end.")
    wait_ns: Length | None = omitted_if_none("The most that this port adds to the wait of its frames, if above 0.")
    late_ns: Length | None = omitted_if_none("How much later it may end, from jitter and waits so far, if above 0.")

    def __setattr__(self, name: str, value: object) -> None:
        """The library's slots share their sets of given fields until one is changed: a set outweighs its slot."""
        object.__setattr__(self, "__pydantic_fields_set__", set(self.model_fields_set))
        super().__setattr__(name, value)


class LowerStream(Strict):
    """A stream of a lower class on one port."""

    id: Name = Field(description="The stream.")
    wait_ns: Length = Field(description="The most that this port adds to the wait of its frames.")


class LowerClass(Strict):
    """The streams of one lower class on a port. They have no slots and no windows."""

    traffic_class: TrafficClass = Field(description="The class.")
    queue_bytes: Length = Field(description="The most that the port can have to hold of it.")
    streams: list[LowerStream] = Field(description="The streams.")


class GateTable(Strict):
    """The gate control list of one egress port."""

    node: Name = Field(description="The device.")
    peer: Name = Field(description="The node that the port sends to.")
    port: Name = Field(description="The interface's given name, or else the peer's id.")
    load: float = Field(
        ge=0,
        le=1,
        description="The share of the cycle in slots, sync margins included. Where frames may wait, the share that "
        "the frames themselves take.",
    )
    cycle_ns: Period = Field(description="The cycle time.")
    phase_ns: Time = Field(description="When the list starts, modulo the cycle. A fronthaul window opens then.")
    entries: list[GateEntry] = Field(
        min_length=1,
        description="They open the fronthaul class alone and every other class in turn. In priority mode there is "
        "one, with every gate open.",
    )
    slots: list[Slot] = Field(description="The slots, by start. It is empty if the request set `slots` to false.")
    traffic_class: Annotated[int, whole(0, 7), AsWhole] | None = omitted_if_none(
        "In priority mode, the class that must be served before all others."
    )
    device: DeviceName | None = omitted_if_none("The node's `gates.device`, which exports follow.")
    queue_bytes: Length | None = omitted_if_none(
        "The most that the port can have to hold of the fronthaul class, in wire bytes. It needs the link's rate."
    )
    lower_classes: list[LowerClass] = omitted_if_empty("The lower classes that have streams here, highest first.")
    preemption: bool | None = omitted_if_none("True where the bounds rely on fronthaul preempting the other classes.")
    best_effort_bytes: Length | None = omitted_if_none("Beside `wiring`, the largest payload of other traffic.")

    @model_validator(mode="after")
    def _installable(self) -> Self:
        # An export of an edited or damaged file must not become a wrong table on a switch.
        total, first = sum(entry.duration_ns for entry in self.entries), self.entries[0].gate_states
        if total != self.cycle_ns:
            raise ValueError(f"the entries last {total} ns, but cycle_ns is {self.cycle_ns}")
        if max([self.phase_ns, *(slot.start_ns for slot in self.slots)]) >= self.cycle_ns:
            raise ValueError("phase_ns and every start_ns must be less than cycle_ns")
        if self.by_priority and self.traffic_class is not None:
            return self
        alternate = all(entry.gate_states == first ^ ALL_GATES * (i % 2) for i, entry in enumerate(self.entries))
        if first.bit_count() != 1 or not alternate or (len(self.entries) > 1 and len(self.entries) % 2):
            raise ValueError("the entries must open one class and then all the others, in pairs")
        return self

    @property
    def by_priority(self) -> bool:
        return len(self.entries) == 1 and self.entries[0].gate_states == ALL_GATES

    @property
    def fronthaul_class(self) -> int:
        return (self.traffic_class or 0) if self.by_priority else self.entries[0].gate_states.bit_length() - 1

    def switch_times(self) -> list[int]:
        """When each entry starts, counted on from `phase_ns`, and last when the list ends."""
        return list(accumulate((entry.duration_ns for entry in self.entries), initial=self.phase_ns))
