"""IEEE 802.1Qbv configuration as RFC 7951 JSON, for RESTCONF."""

import json
from fractions import Fraction
from typing import Any

from fronthaul.contract.devices import device_named
from fronthaul.contract.tables import ALL_GATES, GateTable
from fronthaul.export.selection import NOT_XML, Selection

REVISION = "IEEE 802.1Qcw-2023: ieee802-dot1q-sched@2023-10-22 and ieee802-dot1q-sched-bridge@2023-10-26"
_ROOMY_LIST = 1024


def render(selection: Selection) -> str:
    return json.dumps(data_tree(selection), indent=2, ensure_ascii=False) + "\n"


def data_tree(selection: Selection) -> dict[str, Any]:
    selection.refuse_port_names(NOT_XML, "YANG")
    interfaces = [
        {
            "name": table.port,
            "type": "iana-if-type:ethernetCsmacd",
            "ieee802-dot1q-bridge:bridge-port": {
                "ieee802-dot1q-sched-bridge:gate-parameter-table": _parameters(selection, table)
            },
        }
        for table in selection.tables
    ]
    return {"ietf-interfaces:interfaces": {"interface": interfaces}}


def _parameters(selection: Selection, table: GateTable) -> dict[str, Any]:
    base_time_ns, listed = selection.listing(table)
    cycle, (seconds, nanoseconds) = Fraction(table.cycle_ns, 10**9), divmod(base_time_ns, 10**9)
    entries = [
        {
            "index": index,
            "operation-name": "ieee802-dot1q-sched:set-gate-states",
            "time-interval-value": duration,
            "gate-states-value": states,
        }
        for index, (states, duration) in enumerate(listed)
    ]
    # Roomy, so that a later export without them is not held to this one's size.
    supported = {
        "supported-list-max": max(len(entries), device_named(table.device).defaults.get("max_entries", _ROOMY_LIST)),
        "supported-cycle-max": {"numerator": 1, "denominator": 1},
        "supported-interval-max": 10**9,
    }
    return {
        "gate-enabled": True,
        "admin-gate-states": ALL_GATES,
        "admin-control-list": {"gate-control-entry": entries},
        "admin-cycle-time": {"numerator": cycle.numerator, "denominator": cycle.denominator},
        "admin-cycle-time-extension": 0,  # most drivers refuse any other
        "admin-base-time": {"seconds": str(seconds), "nanoseconds": nanoseconds},  # JSON holds a uint64 as text
        "config-change": True,
        **(supported if selection.options.supported else {}),
    }
