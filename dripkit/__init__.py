"""A Jupyter workbook on the hydraulics of drip irrigation."""

from dripkit.errors import InputError
from dripkit.studies.results import compute, sweep

__all__ = ["InputError", "compute", "sweep"]
