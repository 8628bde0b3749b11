"""A study's `findings.toml`: its headline rows, and each reason why rows do not reproduce."""

import math
import tomllib
from dataclasses import dataclass

from dripkit.resources import DATA

# For an erratum, from the strongest to the weakest.
EVIDENCE = ("re-enacted", "inferred", "possibly OCR", "none")


@dataclass(frozen=True)
class Finding:
    """`rows` holds each affected row's printed and computed values when the cause was established.

    Entries with one `title` count as one finding, whose rows differ in their evidence or note.
    """

    status: str
    title: str
    note: str
    rows: dict[str, list[float]]
    evidence: str = ""

    def __post_init__(self) -> None:
        if self.evidence not in (EVIDENCE if self.status == "erratum" else [""]):
            raise ValueError(
                f"{self.title!r}: an erratum, and no other, has evidence, one of {EVIDENCE}."
            )

    def still_fits(self, name: str, printed: float, computed: float) -> bool:
        """Without this, a row recorded as wrong would pass whatever data or physics gave."""
        was_printed, was_computed = self.rows[name]
        return printed == was_printed and math.isclose(computed, was_computed, rel_tol=1e-5)


@dataclass(frozen=True)
class Record:
    headlines: list[str]
    findings: list[Finding]


def read_record(study: str) -> Record:
    """A study whose every row reproduces needs no file."""
    file = DATA / study / "findings.toml"
    record = tomllib.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}
    findings = [
        Finding(status, **finding)
        for status in ("erratum", "unexplained")
        for finding in record.get(status, [])
    ]
    return Record(record.get("headlines", []), findings)
