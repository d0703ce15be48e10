"""The link field that a column or an attribute stands for. A quantity is read only if its name gives its unit."""

import re

_SCALES: dict[str, tuple[tuple[str, ...], dict[str, float]]] = {
    "delay_ns": (("delay", "latency", "propagationdelay"), {"ns": 1, "us": 1e3, "μs": 1e3, "ms": 1e6}),
    "length_km": (("length", "dist", "distance"), {"km": 1, "m": 1e-3}),
    "rate_gbps": (
        ("rate", "speed", "linkspeed", "bandwidth", "capacity"),
        {"gbps": 1, "gbs": 1, "mbps": 1e-3, "mbs": 1e-3, "bps": 1e-9},
    ),
    "mtu_bytes": (("mtu",), {"bytes": 1, "": 1}),
}
QUANTITIES: dict[str, tuple[str, float]] = {
    stem + unit: (field, scale)
    for field, (stems, units) in _SCALES.items()
    for stem in stems
    for unit, scale in units.items()
}
"""By plain name: the field, and what to multiply by."""
WITHOUT_UNIT = {stem: field for field, (stems, _) in _SCALES.items() for stem in stems if stem not in QUANTITIES}
NAMES = {"source": "source", "target": "target", "sourceport": "source_port", "targetport": "target_port"}
STATES = ("status", "state", "enabled", "active")


def plain(heading: object) -> str:
    """`Length (km)` and `length_km` are the same."""
    return re.sub(r"[\W_]+", "", str(heading).casefold())
