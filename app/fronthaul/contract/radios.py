"""O-RAN 7.2x radio units, in the terms of their data sheets."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from fronthaul.contract.fields import (
    AsWhole,
    Bbus,
    Count,
    Name,
    Period,
    Route,
    SignedTime,
    Strict,
    Weight,
    Window,
    lowercase,
    whole,
)

SYMBOLS_A_SLOT = 14
HALF_SUBFRAME_NS = 500_000
"""Symbol times repeat exactly after this long, and no sooner."""
_MHZ = (5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100)
PRBS = {
    15: dict(zip(_MHZ, (25, 52, 79, 106, 133, 160, 188, 216, 242, 270), strict=False)),
    30: dict(zip(_MHZ, (11, 24, 38, 51, 65, 78, 92, 106, 119, 133, 162, 189, 217, 245, 273), strict=True)),
    # At 50 and 100 MHz a carrier may be in either frequency range, so these are the larger of the two counts.
    60: dict(zip((*_MHZ[1:], 200), (11, 18, 24, 31, 38, 44, 51, 58, 66, 79, 93, 107, 121, 135, 264), strict=True)),
    120: {50: 32, 100: 66, 200: 132, 400: 264},
}
"""The resource blocks of a carrier, by subcarrier spacing and bandwidth."""
_Ports = Annotated[int, whole(1, 256), AsWhole]


class Tdd(Strict):
    """Which symbols go up and which go down."""

    pattern: str = Field(
        pattern="^[DSUdsu]{2,160}$", description="A letter a slot: downlink, special or uplink, such as `DDDSU`."
    )
    special: list[Annotated[int, whole(0, SYMBOLS_A_SLOT), AsWhole]] | None = Field(
        None, min_length=3, max_length=3, description="The downlink, gap and uplink symbols of an S slot."
    )

    @model_validator(mode="after")
    def _whole_slots(self) -> Self:
        if "S" in self.pattern.upper() and sum(self.special or ()) != SYMBOLS_A_SLOT:
            raise ValueError("an S slot needs special: its downlink, gap and uplink symbols, which sum to 14")
        if not {"D", "U"} <= set(self.symbols()):
            raise ValueError("the pattern needs both downlink and uplink symbols")
        return self

    def symbols(self) -> str:
        """D, U or - for each symbol of the pattern."""
        down, gap, up = self.special or (0, 0, 0)
        slots = {"D": "D" * SYMBOLS_A_SLOT, "U": "U" * SYMBOLS_A_SLOT, "S": "D" * down + "-" * gap + "U" * up}
        return "".join(slots[letter] for letter in self.pattern.upper())


class RadioSettings(Strict):
    """What radios have in common. A radio's own keys override these."""

    node: Name | None = Field(None, description="Where the path to `bbu` starts; by default `id`.")
    bbu: Bbus | None = Field(None, description="The DU's node, or a list to pick from. The service finds the route.")
    route: Route | None = Field(None, description="The nodes from the radio to its DU, in place of `bbu`.")
    weight: Weight | None = Field(None, description="What admitting it is worth, under `allow_partial`; by default 1.")
    bandwidth_mhz: Count | None = Field(None, description="The carrier's bandwidth. Required.")
    scs_khz: Annotated[Literal[15, 30, 60, 120], AsWhole] | None = Field(
        None, description="The subcarrier spacing. Required."
    )
    uplink_ports: _Ports | None = Field(None, description="The antenna ports or layers that go up. Required.")
    downlink_ports: _Ports | None = Field(None, description="The antenna ports or layers that go down. Required.")
    iq_bits: Annotated[int, whole(1, 16), AsWhole] | None = Field(
        None, description="The bits of an I or a Q sample; by default 9."
    )
    compression: Annotated[Literal["bfp", "none"], BeforeValidator(lowercase)] | None = Field(
        None, description="By default `bfp`, block floating point."
    )
    mtu_bytes: Annotated[int, whole(128, 10**6), AsWhole] | None = Field(
        None, description="The largest payload of its frames; by default 9000."
    )
    prach: StrictBool | None = Field(
        None,
        description="False leaves PRACH out, for a radio that sends it in another class. By default true.",
    )
    tdd: Tdd | None = Field(None, description="Its TDD pattern. Without one, every symbol goes both ways.")
    ta3_ns: Window | None = Field(None, description="The radio sends this long after a symbol's air time. Required.")
    ta4_ns: Window | None = Field(None, description="The DU accepts this long after a symbol's air time. Required.")
    t2a_ns: Window | None = Field(None, description="The radio accepts this long before a symbol's air time. Required.")
    t1a_ns: Window | None = Field(None, description="The DU can send this long before a symbol's air time.")
    offset_step_ns: Period | None = Field(None, description="The downlink's offset is a multiple of this.")
    offset_ns: SignedTime | None = Field(None, description="Pins the downlink to this offset, which is minus T1a.")

    def period(self) -> int:
        """The shortest time after which its symbols repeat exactly."""
        if self.tdd is None or self.scs_khz is None:
            return HALF_SUBFRAME_NS
        return math.lcm(len(self.tdd.pattern) * 15_000_000 // self.scs_khz, HALF_SUBFRAME_NS)


class Radio(RadioSettings):
    """An O-RAN 7.2x radio. It becomes two streams, `ID/uplink` and `ID/downlink`, which are admitted together."""

    id: Name = Field(description="A name that no other antenna, stream or radio has.")

    def under(self, common: RadioSettings | None) -> "Radio":
        """The radio with every key that it leaves out taken from `common`, or from the defaults."""
        shared = {key: value for key, value in common or () if value is not None}
        if self.route or self.bbu:
            shared.pop("bbu" if self.route else "route", None)
        defaults = {
            "weight": 1,
            "iq_bits": 9,
            "compression": "bfp",
            "mtu_bytes": 9000,
            "offset_step_ns": 1,
            "prach": True,
        }
        return self.model_copy(update={k: v for k, v in (defaults | shared).items() if getattr(self, k) is None})

    @property
    def start(self) -> str:
        return self.route[0] if self.route else self.node or self.id
