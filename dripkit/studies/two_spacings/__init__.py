"""A collapsible hose with two spacings."""

from dripkit.core.study import Study
from dripkit.studies.two_spacings.model import TwoSpacings, TwoSpacingsInputs

STUDY = Study("Two spacings: how long can a lateral be?", TwoSpacingsInputs, TwoSpacings)
