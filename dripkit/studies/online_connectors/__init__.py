"""On-line emitter connectors."""

from dripkit.core.study import Study
from dripkit.studies.online_connectors.model import OnlineConnectors, OnlineConnectorsInputs

STUDY = Study(
    "Three models of the loss at an emitter's barb", OnlineConnectorsInputs, OnlineConnectors
)
