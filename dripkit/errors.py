"""The error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """An impossible input. The message names the parameter, its value and what is allowed."""


def nearest(name: str, valid: Iterable[str]) -> str:
    """The valid name most like a mistyped one.

    >>> nearest("spacing", ["inlet_head_m", "spacing_m"])
    'spacing_m'
    """
    return get_close_matches(name.lower(), list(valid), n=1, cutoff=0)[0]
