"""The options and the answer of `POST /import/{format}`."""

from pydantic import BaseModel, ConfigDict, Field

from fronthaul.contract.response import ScheduleWarning
from fronthaul.contract.topology import LinkFields, Node

FORMATS = ("onos", "rfc8345", "node-link", "graphml", "gml", "csv", "auto")


class ImportOptions(BaseModel):
    """What to assume where a file is silent."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    default_length_km: float | None = Field(None, ge=0, le=2e8, description="The length of each link with no delay.")
    default_rate_gbps: float | None = Field(None, ge=1e-3, le=1e6, description="The rate of each link with none.")
    network: str | None = Field(None, description="For `rfc8345`, the `network-id` to read, of several.")


class ImportResponse(BaseModel):
    """A topology in the terms of `/schedule`."""

    links: list[LinkFields] = Field(description="The links. One with no delay needs one before it can be scheduled.")
    nodes: list[Node] = Field(description="Every node that has a link.")
    warnings: list[ScheduleWarning] = Field(description="What was dropped or assumed.")
