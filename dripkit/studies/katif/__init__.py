"""The Katif emitter's loss law."""

from dripkit.core.study import Study
from dripkit.studies.katif.model import Katif, KatifInputs

STUDY = Study("From a manometer to the Katif emitter's loss law", KatifInputs, Katif)
