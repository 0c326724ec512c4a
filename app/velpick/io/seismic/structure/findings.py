"""The record of how a seismic file was read: each setting's value and source, and warnings."""

from dataclasses import dataclass, field
from typing import Any

from velpick.core.errors import SeismicFileError
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message, template_of

GIVEN = "as given"


@dataclass(frozen=True)
class Reading:
    """The value used for an import setting and its source: "2 ms", "from the binary header"."""

    value: str
    origin: str

    def __str__(self) -> str:
        return f"{self.value} ({self.origin})"


@dataclass
class Findings:
    """The values, warnings and open questions that are collected while a file is indexed.

    `readings` are keyed by import setting, and by "statics" if the headers hold any. `questions`
    are what only the user can settle. They are collected and not raised, so that the rest of the
    file can still be described. `settled` are the settings that were chosen for the user, and
    that a project must keep because its results depend on them.
    """

    readings: dict[str, Reading] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    questions: dict[str, str] = field(default_factory=dict)
    settled: dict[str, Any] = field(default_factory=dict)

    def record(self, setting: str, value: str, origin: str) -> None:
        """Record the value that is used for a setting, and where it came from."""
        self.readings[setting] = Reading(value, origin)

    def warn(self, message: str) -> None:
        """Record a warning for the user."""
        self.warnings.append(message)

    def ask(self, setting: str, origin: str, message: str) -> None:
        """Record that a setting is unknown, with a message that asks the user for it."""
        self.record(setting, "unknown", origin)
        self.warn(message)
        self.questions[setting] = message

    def ask_only(self, setting: str) -> None:
        """Drop all questions but this setting's, beside which they do not matter."""
        dropped = [text for name, text in self.questions.items() if name != setting]
        self.warnings = [text for text in self.warnings if text not in dropped]
        self.questions = {setting: self.questions[setting]}

    def refusal(self) -> SeismicFileError:
        """The first question, as the error to raise."""
        setting, message = next(iter(self.questions.items()))
        return SeismicFileError(message, setting)

    def to_json(self) -> dict[str, Any]:
        """The findings as JSON values, for the index that is kept between runs."""
        return {
            "readings": {name: vars(reading) for name, reading in self.readings.items()},
            "warnings": [template_of(text) for text in self.warnings],
            "questions": {name: template_of(text) for name, text in self.questions.items()},
            "settled": self.settled,
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Findings":
        """The findings that `to_json` stored. Their messages mention the same settings."""
        return cls(
            {name: Reading(**reading) for name, reading in stored["readings"].items()},
            [Message(text, ImportSettings) for text in stored["warnings"]],
            {name: Message(text, ImportSettings) for name, text in stored["questions"].items()},
            stored["settled"],
        )


def value_range(low: float, high: float) -> str:
    """A range as text, such as "0 to 40", or one number if its ends are equal."""
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"
