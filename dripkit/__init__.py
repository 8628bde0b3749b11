"""A Jupyter workbook on the hydraulics of drip irrigation."""

from dripkit.errors import InputError

__all__ = ["InputError"]
