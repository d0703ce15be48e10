"""The answer of `POST /schedule`, which is also the body of `POST /export/{format}`."""

from itertools import accumulate
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fronthaul.contract.fields import AsWhole, Name, Period, Strict, Time, omitted_if_none, whole

ALL_GATES = 0xFF
Length = Annotated[int, Field(ge=0), AsWhole]


class ScheduledAntenna(Strict):
    """When an antenna sends."""

    id: Name = Field(description="The antenna.")
    offset_ns: Time = Field(description="When its first bit leaves, from the PTP epoch, modulo its period.")
    buffer_ns: Time = Field(description="How long its BBU must hold the answer.")
    round_trip_ns: Length = Field(description="From the offset to the arrival of the answer's last bit.")
    route: list[Name] = Field(description="The nodes from the antenna to its BBU.")
    return_route: list[Name] = Field(description="The nodes from the BBU back to the antenna.")
    uplink_spacing_ns: Length | None = omitted_if_none(
        "The antenna starts a frame this often. Only for a message in frames."
    )
    downlink_spacing_ns: Length | None = omitted_if_none(
        "The BBU starts a frame this often. Only for a message in frames."
    )


class RejectedAntenna(Strict):
    """An antenna left out under `allow_partial`."""

    id: Name = Field(description="The antenna.")
    reason: str = Field(description="Why it was left out.")


class GateEntry(Strict):
    """An entry of an 802.1Qbv gate control list."""

    gate_states: Annotated[int, whole(0, ALL_GATES), AsWhole] = Field(description="Bit c opens traffic class c.")
    duration_ns: Period = Field(description="How long the gates stay so.")


class Slot(Strict):
    """The time that one message holds a port, without margins."""

    antenna: Name = Field(description="Whose message it is.")
    direction: Literal["uplink", "downlink"] = Field(description="The message, or its answer.")
    start_ns: Time = Field(description="Its start, in [0, cycle).")
    duration_ns: Period = Field(description="Its length. It may run past the cycle's end.")


class GateTable(Strict):
    """The gate control list of one egress port."""

    node: Name = Field(description="The device.")
    peer: Name = Field(description="The node that the port sends to.")
    port: Name = Field(description="The interface's given name, or else the peer's id.")
    load: float = Field(ge=0, le=1, description="The share of the cycle in slots, sync margins included.")
    cycle_ns: Period = Field(description="The cycle time.")
    phase_ns: Time = Field(description="When the list starts, modulo the cycle. A fronthaul window opens then.")
    entries: list[GateEntry] = Field(
        min_length=1, description="They open the fronthaul class alone and every other class in turn."
    )
    slots: list[Slot] = Field(description="The slots, by start.")

    @model_validator(mode="after")
    def _installable(self) -> Self:
        # An export of an edited or damaged file must not become a wrong table on a switch.
        total, first = sum(entry.duration_ns for entry in self.entries), self.entries[0].gate_states
        if total != self.cycle_ns:
            raise ValueError(f"the entries last {total} ns, but cycle_ns is {self.cycle_ns}")
        if max([self.phase_ns, *(slot.start_ns for slot in self.slots)]) >= self.cycle_ns:
            raise ValueError("phase_ns and every start_ns must be less than cycle_ns")
        alternate = all(entry.gate_states == first ^ ALL_GATES * (i % 2) for i, entry in enumerate(self.entries))
        if first.bit_count() != 1 or not alternate or (len(self.entries) > 1 and len(self.entries) % 2):
            raise ValueError("the entries must open one class and then all the others, in pairs")
        return self

    def switch_times(self) -> list[int]:
        """When each entry starts, counted on from `phase_ns`, and last when the list ends."""
        return list(accumulate((entry.duration_ns for entry in self.entries), initial=self.phase_ns))


class LinkReduction(Strict):
    """The single-link instance that stands for a group. `POST /solve` takes it as it is, without `kind`."""

    kind: Literal["exact", "conservative"] = Field(
        description="A solution always holds on the network. Only when `exact` does a failure prove anything."
    )
    period: Period = Field(description="The group's period.")
    size: Length = Field(description="The message size, margins included.")
    delays: list[Time] = Field(description="For each antenna, the time between its two crossings.")


class AntennaGroup(Strict):
    """Antennas that share ports, directly or through each other."""

    antennas: list[Name] = Field(description="Their ids.")
    algorithm: str | None = Field(None, description="The algorithm that found their offsets; null when all are pinned.")
    reduction: LinkReduction | None = Field(None, description="Their reduction to one link, where one applies.")


class ScheduleWarning(Strict):
    """Something that is safe to install but worth a look."""

    code: str = Field(description="`routes_not_coherent`, `gaps_given_up` or `no_time_for_ptp`.")
    detail: str = Field(description="What was found, and where.")


class ScheduleResponse(Strict):
    """Offsets, and the gate tables that protect them."""

    status: Literal["scheduled", "partial"] = Field(description="`partial` when `rejected` is not empty.")
    period_ns: Period = Field(description="As asked.")
    antennas: list[ScheduledAntenna] = Field(description="The scheduled antennas, in the request's order.")
    rejected: list[RejectedAntenna] = Field([], description="The antennas left out.")
    gates: list[GateTable] = Field(description="One table for each egress port in use.")
    groups: list[AntennaGroup] = Field([], description="The sets of antennas that interact.")
    warnings: list[ScheduleWarning] = Field([], description="What is worth a look.")

    @model_validator(mode="after")
    def _one_table_a_port(self) -> Self:
        seen = set()
        for table in self.gates:
            if (table.node, table.port) in seen:
                raise ValueError(f"gates holds two tables for port {table.port!r} of {table.node!r}")
            if table.cycle_ns != self.period_ns:
                raise ValueError(f"the cycle_ns of port {table.port!r} of {table.node!r} is not period_ns")
            seen.add((table.node, table.port))
        return self
