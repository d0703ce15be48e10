"""IEEE 802.1Qbv configuration as RFC 7951 JSON, for RESTCONF."""

import json
from fractions import Fraction
from typing import Any

from fronthaul.contract.tables import ALL_GATES, GateTable
from fronthaul.export.selection import NOT_XML, Selection


def render(selection: Selection) -> str:
    return json.dumps(data_tree(selection), indent=2, ensure_ascii=False) + "\n"


def data_tree(selection: Selection) -> dict[str, Any]:
    selection.refuse_port_names(NOT_XML, "YANG")
    interfaces = [
        {
            "name": table.port,
            "type": "iana-if-type:ethernetCsmacd",
            "ieee802-dot1q-bridge:bridge-port": {
                "ieee802-dot1q-sched-bridge:gate-parameter-table": _parameters(table, selection.base_time_ns(table))
            },
        }
        for table in selection.tables
    ]
    return {"ietf-interfaces:interfaces": {"interface": interfaces}}


def _parameters(table: GateTable, base_time_ns: int) -> dict[str, Any]:
    """The `supported-*` leaves belong to the device, and are left out."""
    cycle, (seconds, nanoseconds) = Fraction(table.cycle_ns, 10**9), divmod(base_time_ns, 10**9)
    entries = [
        {
            "index": index,
            "operation-name": "ieee802-dot1q-sched:set-gate-states",
            "time-interval-value": entry.duration_ns,
            "gate-states-value": entry.gate_states,
        }
        for index, entry in enumerate(table.entries)
    ]
    return {
        "gate-enabled": True,
        "admin-gate-states": ALL_GATES,
        "admin-control-list": {"gate-control-entry": entries},
        "admin-cycle-time": {"numerator": cycle.numerator, "denominator": cycle.denominator},
        "admin-cycle-time-extension": 0,  # most drivers refuse any other
        "admin-base-time": {"seconds": str(seconds), "nanoseconds": nanoseconds},  # JSON holds a uint64 as text
        "config-change": True,
    }
