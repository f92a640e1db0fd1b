"""Replies as people send them: who wrote, and which lines are their list.

Only what mail and chat programs add is taken off here. The usual reader reads what is left.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.utils import parseaddr
from itertools import chain, groupby

from fairposet.page.controls import TYPED
from fairposet.page.finding import Finder
from fairposet.question.matching import fold
from fairposet.question.orders.editing import tiers_of
from fairposet.question.parts import SourceFile
from fairposet.reading.reader import read_files
from fairposet.reading.spelling import tidy
from fairposet.reading.typed.grammar import typed_names

_WEEKDAY = "(?:mon|tues|wednes|thurs|fri|satur|sun|to|yester)day"
_DAY = rf"(?:\d{{1,4}}[./-]\d{{1,2}}[./-]\d{{2,4}}|{_WEEKDAY})"
_TIME = r"\d{1,2}:\d\d(?::\d\d)?(?:\s?[ap]\.?m\.?)?"
_STAMP = rf"[\[(]?(?:{_DAY}(?:,| at)?\s*{_TIME}|{_TIME}(?:,?\s*{_DAY})?)[\])]?"
_STAMPS = re.compile(rf"^{_STAMP}\s*(?:[-–]\s+)?|\s+(?:[-–—]\s+)?{_STAMP}$", re.I)
_FROM = re.compile(r"(?:from|von|de|van):\s*(.+)", re.I)
_WROTE = re.compile(r"(?:on .*(?:,|\d\d|[ap]m) )?(.{1,80}?)\s*(?:<.*>\s*)?wrote:", re.I)
_ORIGINAL = re.compile(r"-+ ?original message ?-+", re.I)
_FURNITURE = re.compile(
    r"(?:to|cc|bcc|subject|date|sent|reply-to|re|fwd?|an|betreff|datum|gesendet|objet|p\.?s\.?"
    r"|tel|phone|mob(?:ile)?|cell|fax|e-?mail|web"
    r"|mime-version|content-[\w-]+|message-id|x-[\w-]+):.*"
    r"|(?:sent (?:from|with|via|using)|get outlook|envoyé de|enviado d|von meinem|verzonden ).*"
    r"|-+ ?forwarded message ?-+|begin forwarded message:|[-_=*]{3,}|delivered|read|<media omitted>"
    r"|(?:hi|hello|hey|dear|hallo|good (?:morning|afternoon|evening))\b[^,:>]{0,30}[,!.]?",
    re.I,
)
_SIGN_OFF = re.compile(
    r"(?:(?:many |with |lots of |much |kind |best |warm |all the )?(?:thanks|thank you|love|cheers"
    r"|regards|wishes|best|sincerely|yours(?: sincerely| truly)?|bye)(?: again| so much)?"
    r"|x[xo]*|--?|—)"
    r"(?:[,!.]*|[,!.]*\s+(?P<name>(?-i:[^\Wa-z\d])[^\s,]*(?: [^\s,]+){0,2}?)(?: x+)?)",
    re.I,
)
_LABEL = re.compile(r'(?:"((?:[^"]|"")+)"|([^:>=",]{1,60}?))\s*:(?!//)\s*(.*)')
_OF_A_LIST = re.compile(r"['’]s? (?:list|ranking|order|choices|picks|wish ?list|top \d+)$", re.I)
_NO_NAME = re.compile(
    r"\b(?:my|mine|here|these|i|choices?|picks?|list|order|ranking|favou?rites?|first|second|third"
    r"|\d+(?:st|nd|rd|th))\b|^\d{1,2}$",
    re.I,
)
_NUMBERED = re.compile(r"(\d{1,4})[.)]\s+(.+)")
_BARE_NUMBERS = re.compile(r"#?\d+(?:(?:[\s,;]|and|then)+#?\d+)*\.?")
_LONGEST_NAME_WORDS = 4


@dataclass
class Message:
    sender: str = ""
    is_quoted: bool = False
    # An empty line ends a paragraph.
    lines: list[str] = field(default_factory=list)
    is_signed: bool = False

    @property
    def is_empty(self) -> bool:
        return not any(self.lines)


class Replies:
    """The `messages` in a text that hold a list, and the lines that were `set_aside`."""

    def __init__(
        self, text: str, people: Finder, things: Finder, numbered: Mapping[str, str]
    ) -> None:
        self._people, self._things, self._numbered = people, things, numbered
        self._awkward = [name for name in map(str, things.labels) if re.search("[,:;]", name)]
        self.messages, self.set_aside = [Message()], list[str]()
        # Whether anything shows that this was sent by someone, and is not just typed preferences.
        self.is_mail = self.has_numbers = False
        is_original = False
        for raw in map(tidy, text.splitlines()):
            last = self.messages[-1]
            # A long line of comparisons may have been broken just before a sign.
            goes_on = not last.is_quoted and bool(re.search(" [>=] ", "".join(last.lines[-1:])))
            line = raw if goes_on else raw.lstrip("> ")
            is_original = is_original or bool(_ORIGINAL.fullmatch(line))
            self._take(line, is_original or line != raw)
        self._keep_lists()

    def _start(self, sender: str, is_quoted: bool) -> None:
        self.messages.append(Message(sender, is_quoted))

    def _take(self, stamped: str, is_quoted: bool) -> None:
        last, is_thing = self.messages[-1], self._starts_with_thing(stamped)
        line = stamped if is_thing else _STAMPS.sub("", stamped)
        was_stamped = line != stamped
        # People set their own name off with a dash as readily as with a colon.
        dashed = re.fullmatch(r"(?:[-–—] ?)?(.+?)(?: [-–—] (.+))?", line)
        if dashed and not is_thing and self._people.candidates(dashed[1]):
            line = f"{dashed[1]}: {dashed[2]}" if dashed[2] else dashed[1]
        if line and is_quoted != last.is_quoted:
            self._start(last.sender if last.is_empty else "", is_quoted)
            last = self.messages[-1]
        if not line or (is_thing and not last.is_signed):
            last.lines.append(line)
        elif heading := _FROM.fullmatch(line) or _WROTE.fullmatch(line):
            name, address = parseaddr(heading[1]) if "@" in heading[1] else (heading[1], "")
            self._start(name or address or heading[1], is_quoted)
            self.is_mail = True
        elif _FURNITURE.fullmatch(line) or _ORIGINAL.fullmatch(line):
            self.set_aside.append(line)
            self.is_mail = True
        elif self._people.candidates(line.rstrip(".!,")) or (was_stamped and ":" not in line):
            self._take_name(line.rstrip(".!,"), was_stamped)
        elif not last.is_empty and (signed := _SIGN_OFF.fullmatch(line)) and not self._listed(line):
            last.sender, last.is_signed = last.sender or signed["name"] or "", True
            self.set_aside.append(line)
        elif (label := _LABEL.fullmatch(line)) and not self._things.candidates(label[2] or ""):
            self._take_label(label)
        elif last.is_signed and not self._names_a_thing(line):
            is_name = len(line.split()) <= _LONGEST_NAME_WORDS
            last.sender = last.sender or line * is_name
            self.set_aside.append(line)
        elif last.is_signed:
            self.messages.append(Message("", is_quoted, [line]))
        else:
            last.lines.append(line)

    def _listed(self, line: str) -> bool:
        """Whether a line such as `- Canoe` is an entry, and no signature."""
        return line[0] in "-—" and (not self._things.labels or self._names_a_thing(line[1:]))

    def _take_name(self, line: str, was_stamped: bool) -> None:
        """A name alone signs a list that has no sender yet, and otherwise heads the next."""
        last = self.messages[-1]
        if self._names_a_thing(line) and not self._people.candidates(line):
            last.lines.append(line)
        elif last.is_empty or last.sender or was_stamped:
            self._start(line, last.is_quoted)
        else:
            last.sender, last.is_signed = line, True

    def _take_label(self, label: re.Match[str]) -> None:
        last = self.messages[-1]
        name = label[1].replace('""', '"') if label[1] else _OF_A_LIST.sub("", label[2])
        is_short = len(name.split()) <= _LONGEST_NAME_WORDS
        if label[1] or self._people.candidates(name) or (is_short and not _NO_NAME.search(name)):
            self._start(name, last.is_quoted)
        if inner := _LABEL.fullmatch(label[3]) if not self._starts_with_thing(label[3]) else None:
            self._take_label(inner)
        elif label[3]:
            self.messages[-1].lines.append(label[3])

    def _starts_with_thing(self, line: str) -> bool:
        return bool(self._things.candidates(line)) or any(
            fold(line).startswith(fold(name)) for name in self._awkward
        )

    def _names_a_thing(self, text: str) -> bool:
        pieces = [piece.strip(' "-*•.') for piece in re.split(r"[,;>=\n]|\b\d+[.)] ", text)]
        rows = filter(_BARE_NUMBERS.fullmatch, text.split("\n"))
        pieces += [number for row in rows for number in re.findall(r"\d+", row)]
        return any(one in self._numbered or self._things.offers(one) for one in pieces if one)

    def _keep_lists(self) -> None:
        """Small talk goes, and so does what is quoted below an answer."""
        messages = [message for message in self.messages if not message.is_empty]
        useful = [one for one in messages if self._names_a_thing("\n".join(one.lines))] or messages
        self.messages = [one for one in useful if not one.is_quoted] or useful
        for message in messages:
            kept = self._list_lines(message.lines) if message in self.messages else []
            self.set_aside += [line for line in message.lines if line and line not in kept]
            message.lines = kept

    def _list_lines(self, lines: list[str]) -> list[str]:
        paragraphs = [list(group) for is_text, group in groupby(lines, bool) if is_text]
        useful = [one for one in paragraphs if self._names_a_thing("\n".join(one))] or paragraphs
        for paragraph in useful:
            if starts := [at for at, line in enumerate(paragraph) if ">" in line]:
                return paragraph[starts[0] :]
        kept = list(chain(*useful))
        numbered = [line for line in kept if _NUMBERED.fullmatch(line)]
        return numbered if numbered[1:] else kept

    def tiers_in(self, message: Message) -> list[list[str]]:
        """The names in a message as it spells them, best first, with numbers looked up."""
        lines = [" ".join(message.lines)] if ">" in message.lines[0] else message.lines
        marks = [_NUMBERED.fullmatch(line) for line in lines]
        # Rows that were copied from the ballot bear its numbers, which are no ranks.
        if all(one and fold(self._numbered.get(one[1], "")) == fold(one[2]) for one in marks):
            return [[self._numbered[one[1]]] for one in marks if one]
        if not self._things.labels or not all(map(self._things.candidates, lines)):
            text = "\n".join(['"Someone":', *map(self._guarded, lines)])
            file = SourceFile(TYPED, text.encode(errors="replace"))
            own = read_files([file], format="rankings", own=True).preferences.own
            tiers = [list(map(str, tier)) for graph in own.values() for tier in tiers_of(graph)]
        else:
            tiers = [[line] for line in lines]
        return [tier for each in tiers for tier in self._looked_up(each)]

    def _guarded(self, line: str) -> str:
        """The line with quotes round the known names that its reader would take apart."""
        if _BARE_NUMBERS.fullmatch(line):
            return ", ".join(re.findall(r"\d+", line))
        for name, typed in zip(self._awkward, typed_names(self._awkward), strict=True):
            if typed not in line and (found := re.search(re.escape(name), line, re.I)):
                line = line.replace(found[0], typed)
        return line

    def _looked_up(self, tier: list[str]) -> list[list[str]]:
        def known(name: str) -> str:
            self.has_numbers |= name in self._numbered
            return self._numbered.get(name, name)

        parts = tier[0].split(" and ")
        is_several = not tier[1:] and not self._things.candidates(tier[0])
        if is_several and all(self._things.offers(known(part)) for part in parts):
            return [[known(part)] for part in parts]
        return [list(map(known, tier))]
