"""The design of a whole subunit."""

from dripkit.core.study import Study
from dripkit.studies.design.inputs import DesignInputs
from dripkit.studies.design.model import Design

STUDY = Study("Design a whole subunit, emitter by emitter", DesignInputs, Design)
