"""The first lesson: one plain pipe."""

from dripkit.core.study import Study
from dripkit.studies.start.model import PlainPipe, PlainPipeInputs

STUDY = Study("The list of lessons, and head loss in a pipe", PlainPipeInputs, PlainPipe)
