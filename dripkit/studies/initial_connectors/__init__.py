"""Start connectors."""

from dripkit.core.study import Study
from dripkit.studies.initial_connectors.model import InitialConnectors, InitialConnectorsInputs

STUDY = Study(
    "Losses where a lateral leaves its manifold", InitialConnectorsInputs, InitialConnectors
)
