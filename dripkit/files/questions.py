"""What a reader has to say: routine notes, doubts, and questions that stop it."""

from dataclasses import dataclass, field

from dripkit.errors import InputError


@dataclass
class Account:
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


class Question(InputError):
    """An option will settle it. `assumed` is one answer, used only to find the next question."""

    def __init__(self, message: str, **assumed: str) -> None:
        super().__init__(message)
        self.assumed = assumed
