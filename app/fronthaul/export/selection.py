"""What an export is asked to write."""

import re
from typing import NamedTuple

from fronthaul.contract.response import ScheduleResponse
from fronthaul.contract.tables import GateTable
from fronthaul.errors import Fault, InvalidRequestError

NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
"""Characters that neither XML nor a YANG string can hold, even escaped."""


class Selection(NamedTuple):
    response: ScheduleResponse
    tables: list[GateTable]
    switch_over_ns: int
    replace: bool

    def base_time_ns(self, table: GateTable, phase_ns: int | None = None) -> int:
        """When the list first starts: the switch-over rounded up to a whole cycle, plus the phase.

        A device advances a base time in the past by whole cycles, so the phase alone is a correct one.
        """
        boundary = self.switch_over_ns + -self.switch_over_ns % table.cycle_ns
        return boundary + (table.phase_ns if phase_ns is None else phase_ns % table.cycle_ns)

    def refuse_port_names(self, forbidden: re.Pattern[str], medium: str) -> None:
        """Changing a name would configure another interface, so one that cannot be written is an error."""
        for table in self.tables:
            if bad := forbidden.search(table.port):
                detail = f"the port name {table.port!r} holds U+{ord(bad[0]):04X}, which {medium} cannot carry"
                raise InvalidRequestError([Fault(f"/gates/{self.response.gates.index(table)}/port", detail)])
