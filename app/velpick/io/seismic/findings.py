"""What is learnt on the way into a file: each decision, its grounds, and any doubts."""

from dataclasses import dataclass, field

from velpick.core.errors import SeismicFileError

GIVEN = "as given"


@dataclass(frozen=True)
class Reading:
    """How one matter was settled, in words: "2 ms", "from the binary header"."""

    value: str
    origin: str

    def __str__(self) -> str:
        return f"{self.value} ({self.origin})"


@dataclass
class Findings:
    """`readings` are keyed by import setting, and by "statics" if the headers hold any.

    `questions` are what only the user can settle. They are collected and not raised, so that the
    rest of the file can still be described.
    """

    readings: dict[str, Reading] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    questions: dict[str, str] = field(default_factory=dict)

    def settle(self, setting: str, value: str, origin: str) -> None:
        self.readings[setting] = Reading(value, origin)

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def ask(self, setting: str, origin: str, message: str) -> None:
        self.settle(setting, "unknown", origin)
        self.warn(message)
        self.questions[setting] = message

    def refusal(self) -> SeismicFileError:
        """The first question, as the error to raise."""
        setting, message = next(iter(self.questions.items()))
        return SeismicFileError(message, setting)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def value_range(low: float, high: float) -> str:
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"
