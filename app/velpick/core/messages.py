"""Messages that name settings, so that each front end can put in its own name for them."""

from collections.abc import Callable
from string import Formatter
from typing import NamedTuple, Self, TypeAlias

from velpick.core.settings import Setting, declared


class Mention(NamedTuple):
    """A setting as a message names it, with the value that is advised, if any."""

    setting: Setting
    value: str


_Parts: TypeAlias = tuple[str | Mention, ...]


class Message(str):
    """The text of an error or a warning, which names settings as `{dt}` or `{key:shot}`.

    The names are those of `owners`: dataclasses with declared settings, or single settings. As a
    plain string it shows Python's keywords; `worded` gives it flags or labels instead. `kind`
    tells one warning from another, so that no code need look at the words.

    Join other text to it with `+`, which keeps the mentions and never reads braces. Whatever a
    user wrote, such as a file's name, must come in that way and not through the template.
    """

    parts: _Parts
    kind: str | None

    def __new__(cls, template: str, *owners: type | Setting, kind: str | None = None) -> Self:
        settings: dict[str, Setting] = {}
        for owner in owners:
            settings |= {owner.name: owner} if isinstance(owner, Setting) else declared(owner)
        parts: list[str | Mention] = []
        for text, name, value, _ in Formatter().parse(template):
            parts += [text] if name is None else [text, Mention(settings[name], value or "")]
        return cls._of(tuple(parts), kind)

    @classmethod
    def _of(cls, parts: _Parts, kind: str | None) -> Self:
        message = super().__new__(cls, _joined(parts, _keyword))
        message.parts, message.kind = parts, kind
        return message

    def __add__(self, other: str) -> "Message":
        return Message._of(self.parts + _parts(other), self.kind or kind_of(other))

    def __radd__(self, other: str) -> "Message":
        return Message._of(_parts(other) + self.parts, self.kind)

    def __str__(self) -> str:
        # So that str() of an exception or a warning gives the message with its mentions.
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return Message._of, (self.parts, self.kind)


def worded(text: str, name: Callable[[Mention], str]) -> str:
    """The text with `name` of each setting that it mentions. Plain text stays as it is."""
    return _joined(_parts(text), name)


def template_of(text: str) -> str:
    """The template from which `Message` makes this text again, for storing it."""
    return "".join(
        f"{{{part.setting.name}:{part.value}}}"
        if isinstance(part, Mention)
        else part.replace("{", "{{").replace("}", "}}")
        for part in _parts(text)
    )


def kind_of(text: str) -> str | None:
    """The `kind` of a message; None for plain text."""
    return text.kind if isinstance(text, Message) else None


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1,200 picks"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _parts(text: str) -> _Parts:
    return text.parts if isinstance(text, Message) else (text,)


def _joined(parts: _Parts, name: Callable[[Mention], str]) -> str:
    return "".join(name(part) if isinstance(part, Mention) else part for part in parts)


def _keyword(mention: Mention) -> str:
    # A value in capitals, such as BYTE, only stands for what the user will give.
    is_literal = mention.value and not mention.value.isupper()
    return (
        f"{mention.setting.name}={mention.value!r}" if is_literal else f"`{mention.setting.name}`"
    )
