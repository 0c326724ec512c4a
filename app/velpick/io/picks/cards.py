"""Card images: numbers in columns of fixed width."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from velpick.core.errors import PickTableError
from velpick.core.location import Location
from velpick.io.picks.table import Row, at_line, paired
from velpick.io.picks.text import is_number, number

COMMENTS = ("*", "#", "!")
_WIDTH = 8
_PAIRS = 4


def has_card(lines: Sequence[str], *keywords: str) -> bool:
    """Whether a line is one of the keywords and then a number, as a title would not be."""
    for line in lines:
        text = line.lstrip().upper()
        if (
            text.startswith(keywords)
            and text.lstrip("".join(keywords)).lstrip(" \t-")[:1].isdigit()
        ):
            return True
    return False


def sliced(text: str, width: int) -> list[str]:
    text = text.rstrip()
    return [text[start : start + width].strip() for start in range(0, len(text), width)]


def fitted(text: object, room: int, name: str) -> str:
    """The text, unless it would run into the next field."""
    if len(str(text)) > room:
        raise PickTableError(
            f"The {name} {text} does not fit this format's {room} columns. Use csv instead."
        )
    return str(text)


def card_pairs(pairs: Sequence[tuple[str, str]], count: int, room: int) -> Iterator[list[str]]:
    """The numbers of each card, which holds `count` picks."""
    for start in range(0, len(pairs), count):
        yield [
            fitted(text, room, name)
            for pair in pairs[start : start + count]
            for name, text in zip(("time", "velocity"), pair, strict=True)
        ]


@dataclass
class Deck:
    """A header card's words after its keyword, and the numbers on each card that follows."""

    line: int
    header: list[str]
    cards: list[tuple[int, list[float]]] = field(default_factory=list)

    def rows(self, location: Location) -> list[Row]:
        return [row for line, numbers in self.cards for row in paired(line, location, numbers)]


def read_decks(lines: Sequence[str], keyword: str) -> list[Deck]:
    decks: list[Deck] = []
    for line, text in enumerate(lines, 1):
        words = text.split()
        if not words or words[0].startswith(COMMENTS) or words[0].upper() == "END":
            continue
        if has_card([text], keyword):
            header = text.lstrip()[len(keyword) :]
            decks.append(Deck(line, _words(header[_WIDTH - len(keyword) :], header)))
        elif decks:
            decks[-1].cards.append((line, [number(word, line) for word in _words(text, text)]))
        elif all(map(is_number, words)):
            raise at_line(line, f"these picks have no location. Put a {keyword} line above them.")
    return decks


def _words(fields: str, text: str) -> list[str]:
    """Split at blanks, or by column where numbers fill their fields and touch."""
    # Columns 73 to 80 of a card hold its serial number.
    if len(text) > 72 and text[64:72].isspace():
        text = fields = text[:64]
    words, columns = text.replace(",", " ").split(), sliced(fields, _WIDTH)
    touch = any(len(word) > _WIDTH for word in words) and len(columns) > len(words)
    return columns if touch and all(map(is_number, columns)) else words


def write_deck(keyword: str, header: Sequence[str], pairs: Sequence[tuple[str, str]]) -> list[str]:
    """A blank always parts the numbers, for the programs that split there."""
    cards = [[keyword, *header], *card_pairs(pairs, _PAIRS, _WIDTH - 1)]
    return ["".join(word.ljust(_WIDTH) for word in card).rstrip() for card in cards]
