"""The names of users' files, and their digests."""

import hashlib
import re
from itertools import count
from pathlib import Path

from dripkit.errors import InputError

# Names that no file or folder may have on Windows.
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def legible(text: object) -> str:
    r"""Text that can be written down, though a file's name in it is not UTF-8.

    >>> print(legible("vaz\udce3o.csv"))
    vaz\xe3o.csv
    """
    return re.sub("[\ud800-\udfff]", lambda odd: f"\\x{ord(odd[0]) & 0xFF:02x}", str(text))


def require_utf8(path: Path | str) -> None:
    """For a path that must be recorded: JSON and notebooks hold nothing but Unicode."""
    if legible(path) != str(path):
        raise InputError(
            f"The name {legible(path)} is not UTF-8, as happens to accents in a zip file from "
            "Windows. Rename the file or folder that shows \\x."
        )


def unused(path: Path) -> Path:
    """`path`, or the first of name-2, name-3 … that is free."""
    numbered = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(candidate for candidate in numbered if not candidate.exists())
