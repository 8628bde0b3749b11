"""Rain-Tape friction."""

from dripkit.core.study import Study
from dripkit.studies.rain_tape.model import RainTape, RainTapeInputs

STUDY = Study("Friction in a tape that swells with pressure", RainTapeInputs, RainTape)
