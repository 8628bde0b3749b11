"""A file's readings, read once, and those of them that are still in a fit."""

import time
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dripkit.errors import InputError
from dripkit.files.stage1_bytes.opening import naming, read_bytes
from dripkit.files.stage3_table.roles import Layout, Options
from dripkit.files.stage4_meaning.accounts import name_left_out
from dripkit.files.stage4_meaning.readings import Readings, read_readings
from dripkit.hydraulics.units import Array

Mask = NDArray[np.bool_]

_LONGEST_COLLECTION_H = 2
_CLOCK_TICK_S = 3  # some file systems keep a file's time to 2 s


def read_once(path: Path, layout: Layout, options: Options) -> Readings:
    """A slider must not wait for 100,000 rows to be read again, and an edit must be noticed."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        status = None
    if status is None or not path.is_file():  # a pipe can be read only once
        return read_readings(path, layout, options)
    # A file saved just now could be saved again without a change in its time.
    fresh = abs(time.time() - status.st_mtime) < _CLOCK_TICK_S
    stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    read = _read(path, (_hash.__wrapped__ if fresh else _hash)(path, stamp), layout, options)
    if isinstance(read, str):
        raise InputError(read)
    return read


@lru_cache(maxsize=8)
def _hash(path: Path, _stamp: tuple[int, ...]) -> int:
    with naming(path):
        return hash(read_bytes(path))


@lru_cache(maxsize=8)
def _read(path: Path, _content: int, layout: Layout, options: Options) -> Readings | str:
    """A refusal is kept too, as its message."""
    try:
        return read_readings(path, layout, options)
    except InputError as error:
        return str(error)


class Sample:
    """The readings still in a fit, by role, and why the others are out."""

    def __init__(self, readings: Readings) -> None:
        self.values, self.rows = dict(readings.values), readings.rows
        self.left_out = list(readings.left_out)
        self.notes, self.on_side = list(readings.warnings), readings.on_side
        self._timed = any(column.role == "time" and column.unit for column in readings.columns)

    def __getitem__(self, role: str) -> Array:
        return self.values[role]

    def __contains__(self, role: str) -> bool:
        return role in self.values

    def __len__(self) -> int:
        return len(self.rows)

    def name(self, which: Mask, why: str) -> list[tuple[int, str]]:
        return [(row, why) for row in self.rows[which].tolist()]

    def tell(self, left_out: list[tuple[int, str]]) -> str:
        return name_left_out(left_out, self.on_side)

    def keep(self, kept: Mask, otherwise: str) -> None:
        if kept.all():
            return
        self.left_out = sorted(self.left_out + self.name(~kept, otherwise))
        self.values = {role: values[kept] for role, values in self.values.items()}
        self.rows = self.rows[kept]

    def keep_positive(self, *roles: str) -> None:
        for role in roles:
            if role in self:
                self.keep(self[role] > 0, f"its {role.replace('_', ' ')} is not above zero")

    def require(self, fewest: int) -> None:
        if len(self) < fewest:
            why = f" {self.tell(self.left_out)}" if self.left_out else ""
            raise InputError(f"Too few points: {len(self)} usable, and {fewest} are needed.{why}")

    def flows_from_volumes(self, collection_time_min: float | None) -> None:
        """By the file's times, or else the one given. With neither, volumes stand for flows."""
        self.keep_positive("time")
        if "time" in self and collection_time_min:
            self.notes.append("The file's times are used, and not collection_time_min.")
        hours = self.values.get("time", collection_time_min / 60 if collection_time_min else 1)
        self.values["flow"] = self["volume"] / hours
        if self._timed and len(self) and (usual := np.median(hours)) > _LONGEST_COLLECTION_H:
            self.notes.append(
                f"A volume took {usual:.3g} h to collect. Check the unit of the time; if it is the "
                "time of day, give --column time=none."
            )
