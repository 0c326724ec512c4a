"""Helpers for the card formats (HANDVEL, VFUNC, VELF), whose numbers have fixed columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from velpick.core.errors import PickTableError
from velpick.core.location import Location
from velpick.io.picks.parsing.plausibility import FASTEST, SLOWEST
from velpick.io.picks.parsing.table import Row, at_line, paired
from velpick.io.picks.parsing.text import is_number, number

COMMENTS = ("*", "#", "!")
_WIDTH = 8
_PAIRS = 4


def has_card(lines: Sequence[str], *keywords: str) -> bool:
    """Whether any line starts with one of the keywords and a number, as a title would not."""
    for line in lines:
        text = line.lstrip().upper()
        if (
            text.startswith(keywords)
            and text.lstrip("".join(keywords)).lstrip(" \t-")[:1].isdigit()
        ):
            return True
    return False


def fixed_fields(text: str, width: int) -> list[str]:
    """The text cut into fields of `width` characters, each stripped."""
    text = text.rstrip()
    return [text[start : start + width].strip() for start in range(0, len(text), width)]


def checked_width(text: object, room: int, name: str) -> str:
    """The value as text. It is refused if it is wider than its field of `room` characters."""
    if len(str(text)) > room:
        raise PickTableError(
            f"The {name} {text} does not fit this format's {room} columns. Use csv instead."
        )
    return str(text)


def card_pairs(pairs: Sequence[tuple[str, str]], count: int, room: int) -> Iterator[list[str]]:
    """The (time, velocity) texts, grouped into cards of `count` picks each."""
    for start in range(0, len(pairs), count):
        yield [
            checked_width(text, room, name)
            for pair in pairs[start : start + count]
            for name, text in zip(("time", "velocity"), pair, strict=True)
        ]


@dataclass
class Deck:
    """One velocity function on cards: its location's words, and each card's other numbers."""

    line: int
    header: list[str]
    cards: list[tuple[int, list[float]]] = field(default_factory=list)

    def rows(self, location: Location) -> list[Row]:
        """The deck's picks, placed at `location`."""
        return [row for line, numbers in self.cards for row in paired(line, location, numbers)]


def read_decks(lines: Sequence[str], keyword: str) -> tuple[list[Deck], list[str]]:
    """The decks of a file, each of which starts at a card with `keyword`, and notes on them."""
    decks: list[Deck] = []
    notes: dict[str, int] = {}
    for line, text in enumerate(lines, 1):
        words = text.split()
        if not words or words[0].startswith(COMMENTS) or words[0].upper() == "END":
            continue
        if has_card([text], keyword):
            header = text.lstrip()[len(keyword) :]
            deck, note = _deck(line, _words(header[_WIDTH - len(keyword) :], header))
            decks.append(deck)
            notes.setdefault(note, line)
        elif decks:
            decks[-1].cards.append((line, [number(word, line) for word in _words(text, text)]))
        elif all(map(is_number, words)):
            raise at_line(line, f"these picks have no location. Put a {keyword} line above them.")
    return decks, [f"Line {line}, and any like it: {note}" for note, line in notes.items() if note]


def _deck(line: int, words: Sequence[str]) -> tuple[Deck, str]:
    """The deck that a header card starts, with any picks on that card, and a note if in doubt."""
    numbers = [words[0], *takewhile(is_number, words[1:])]
    if len(numbers) <= 2:
        return Deck(line, numbers), ""
    count = 2 - len(numbers) % 2
    pairs = [number(word, line) for word in numbers[count:]]
    if not SLOWEST <= pairs[1] <= FASTEST:
        return Deck(
            line, numbers[:2]
        ), "the numbers after the second are no picks, and are ignored."
    note = "the first number is read as the CDP, and the others as picks." * (count == 1)
    return Deck(line, numbers[:count], [(line, pairs)]), note


def _words(fields: str, text: str) -> list[str]:
    """Split at blanks, or by column where numbers fill their fields and touch."""
    # Columns 73 to 80 of a card hold its serial number.
    if len(text) > 72 and text[64:72].isspace():
        text = fields = text[:64]
    words, columns = text.replace(",", " ").split(), fixed_fields(fields, _WIDTH)
    touch = any(len(word) > _WIDTH for word in words) and len(columns) > len(words)
    return columns if touch and all(map(is_number, columns)) else words


def write_deck(keyword: str, header: Sequence[str], pairs: Sequence[tuple[str, str]]) -> list[str]:
    """The cards of one function. A blank always parts the numbers, for programs that need it."""
    cards = [[keyword, *header], *card_pairs(pairs, _PAIRS, _WIDTH - 1)]
    return ["".join(word.ljust(_WIDTH) for word in card).rstrip() for card in cards]
