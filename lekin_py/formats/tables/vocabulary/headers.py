"""Taking a header apart: into the name of a role, a measure such as "minutes per 100", and the words left over."""

import re
from functools import lru_cache
from typing import NamedTuple

from lekin_py.formats.tables.columns import COLUMNS, IGNORE, LENGTHS, TIMED, WORDY
from lekin_py.formats.tables.vocabulary.words import (
    NAMES_OF_ROLES,
    SPELLED_OUT,
    STEMS,
    UNIT_NAMED,
    WORDS,
    Words,
    words_of,
)
from lekin_py.model.shop.parts import Unit

WHOLE_JOB = 0


class Measure(NamedTuple):
    """What a figure counts, as far as some words tell.

    A time is for so many `pieces`, or for the `WHOLE_JOB`. One that `is_rate` counts the pieces made in a `unit`.
    `clock` is "h:mm" or "m:ss".
    """

    unit: Unit | None = None
    pieces: int | None = None
    is_rate: bool = False
    is_percent: bool = False
    clock: str | None = None

    def over(self, other: "Measure") -> "Measure":
        """This measure, with what it leaves open taken from another."""
        pieces = other.pieces if self.pieces is None else self.pieces
        is_rate = self.is_rate if self.unit and self.pieces is not None else self.is_rate or other.is_rate
        return Measure(
            self.unit or other.unit, pieces, is_rate, self.is_percent or other.is_percent, self.clock or other.clock
        )


class Header(NamedTuple):
    """What a header says. Of two that claim a `role`, the lower `rank` wins. `stray` has the words not understood."""

    role: str | None = None
    rank: int = 0
    measure: Measure = Measure()
    stray: str = ""


# A column of customers says nothing of a table's layout, and may even name its jobs. `roles` finds it afterwards.
_OWN = [(words_of(role.header), name, 20) for name, role in COLUMNS.items() if role.header and name != "customer"]
_NAMED = _OWN + [(name, role, rank) for role, names in NAMES_OF_ROLES.items() for rank, name in enumerate(names)]
_RANKED = {name.replace(" ", ""): (role, rank) for name, role, rank in _NAMED}
_IN_ANY_ORDER = {frozenset(name.split()): (role, rank) for name, role, rank in _NAMED if "per" not in name.split()}
_UNIT, _PIECE, _WHOLE = Words(UNIT_NAMED).pattern, WORDS["pieces"].pattern, WORDS["whole"].pattern
_BRACKETS = r"[(\[](.*?)[)\]]"
_FORMATS = re.compile(r"(?i)\b(h+:mm(:ss)?|m+:ss|(dd?|mm?|tt|yy+)([./-](dd?|mm?|yy+|jj+)){2})\b")
_IDLE = {*WORDS["fillers"], *WORDS["pieces"], *WORDS["totals"]}
_LAST_RANK = 50
"""Added to the rank of a role that a header only implies."""


@lru_cache(maxsize=4096)
def _words(text: str) -> str:
    """The words of a header, with its signs and short forms written out."""
    text = re.sub(r"(?<=\d)[,.' ](?=000)", "", _FORMATS.sub(" ", text[:200]))
    words = words_of(text.replace("%", " percent ").replace("/", " per ").replace("#", " no "))
    words = re.sub(r"(?<=\d)(?=[a-z]{2})", " ", words)
    for short, long in SPELLED_OUT.items():
        words = f" {words} ".replace(f" {short} ", f" {long} ").strip()
    return " ".join(words.split())


def measure_of(text: str) -> tuple[Measure, list[str]]:
    """The measure that some text names, and its other words."""
    words, found = _words(text), Measure()

    def take(pattern: str) -> re.Match[str] | None:
        nonlocal words
        if match := re.search(rf"\b(?:{pattern})\b", words):
            words = f"{words[: match.start()]} {words[match.end() :]}".strip()
        return match

    if not re.search(rf"\b(?!m per {_UNIT}\b){_UNIT} per\b", words) and (rate := take(rf"(?:{_PIECE} )?per ({_UNIT})")):
        found = Measure(UNIT_NAMED[rate[1]], 1, is_rate=True)
    elif many := take(rf"per ([1-9]\d{{0,8}})(?: {_PIECE})?"):
        found = Measure(pieces=int(many[1]))
    elif take(rf"per {_PIECE}|each|ea"):
        found = Measure(pieces=1)
    elif take(rf"per {_WHOLE}"):
        found = Measure(pieces=WHOLE_JOB)
    alone = {words, *map(words_of, re.findall(_BRACKETS, text[:200]))}
    has_lead = found.pieces is None and re.match(r"(min|second|\w) ", words)  # as in "Min qty" and "M 1"
    listed = words.split()[bool(has_lead) :]
    units = [word for word in listed if word in UNIT_NAMED and (word != "std" or word in alone)]  # or "standard"
    if units and not found.unit and take(rf"(?<!\bper ){units[-1]}"):
        found = found._replace(unit=UNIT_NAMED[units[-1]])
    clock = re.search(r"(?i)\b(h+:mm|m+:ss)", text[:200])
    found = found._replace(is_percent=bool(take("percent")), clock=clock and ("h:mm", "m:ss")[clock[0][0] in "mM"])
    return found, words.split()


def _named(words: list[str]) -> tuple[str, int] | None:
    """The role that just these words name, and its rank."""
    name = "".join(words)
    found = _RANKED.get(name) or _RANKED.get(name.removesuffix("s"))
    if not found and len(words) > 1 and words[-1] in WORDS["labels"] and (found := _named(words[:-1])):
        if found[0] == "operation" and words[-1] in WORDS["numbers"]:
            return "step", 5
        return found[0], found[1] + (words[-1] == "name")
    found = found or next((_RANKED.get(name[:-2]) for end in ("id", "no", "nr") if name.endswith(end)), None)
    return found or _IN_ANY_ORDER.get(frozenset(words))


def _role_named(words: list[str]) -> str:
    return (_named(words) or (IGNORE,))[0]


def _of_figures(words: list[str], measure: Measure) -> tuple[str, int] | None:
    """The role that words name beside a measure or among fillers, which only a column of figures has."""
    core = [word for word in words if word not in _IDLE]
    core = core or [word for word in words if word in WORDS["quantities"] and not measure.unit]
    is_thing = "weight" in core and set(words) - {*core, *WORDS["fillers"]}
    if core == ["per"] or ("order" in words and set(core) <= {"time"}) or is_thing:
        return None  # as in "Qty per", "Order time" and "Part weight"
    is_timed = measure.unit and not set(core).difference(WORDS["timed"])
    rank = _LAST_RANK + ("total" in words)
    exactly = (words, [word for word in words if word != "in"])
    implied = [[*core, end] for end in ("time", "date", "qty") if end in words or (end == "time" and measure.unit)]
    for tried in (*exactly, core, *implied):
        if found := _named(tried):
            kind = COLUMNS[found[0]].kind
            if kind in LENGTHS or not (is_timed or kind in (*WORDY, "by-layout")):
                return found if words and tried in exactly else (found[0], found[1] + rank)
    return ("time", rank) if is_timed else None


@lru_cache(maxsize=4096)
def header_of(text: str) -> Header:
    """The role and the measure that a header names, and the words of it that are neither."""
    (measure, rest), words = measure_of(text), _words(text).split()
    has_figures = COLUMNS[_role_named(rest)].kind in TIMED
    if not words or (re.fullmatch(r"\w+ [DHMS]", text) and not has_figures):  # as in "Machine D"
        return Header()
    exact, stray = _named(words), []
    found = exact or _of_figures(rest, measure)
    if not found and (joined := _named(words_of(text).split())):  # as in "Job/Order"
        return Header(*joined)
    if not found and (bare := without_remarks(text)) != text[:200] and (outside := header_of(bare)).role:
        found, stray = (outside.role, outside.rank), measure_of(remarks_in(text))[1]
    if not found:
        return Header(measure=measure)
    role, rank = found
    if role == "time" and measure.pieces is None:
        is_each = WORDS["pieces"].occur_in(text) or STEMS["cycles"].are_within("".join(words))
        measure = measure._replace(pieces=WHOLE_JOB if set(words) & set(WORDS["totals"]) else 1 if is_each else None)
    if measure.is_rate:  # a time goes before a rate, which may be one of money
        rank += 2 * _LAST_RANK
    is_scale = role == "weight" and (urgency_in(text) or re.search(r"\(\d+ ?- ?\d+\)", text[:200]))
    if exact or COLUMNS[role].kind in WORDY or is_scale:
        return Header(role, rank, measure)
    is_repetition = _role_named(stray) in (role, "quantity")  # as in "Due date (dj)"
    stray = [word for word in stray if word not in (*_IDLE, *WORDS["symbols"]) and not is_repetition]
    fits = _fits(measure, role) and not (words[-1] == "std" and not measure.unit)
    return Header(role, rank, measure, " ".join(stray or ([] if fits else words[1:])))


def _fits(measure: Measure, role: str) -> bool:
    """Whether the figures of a role can be of this measure. A setup is not for each piece, and a weight has no unit."""
    kind = COLUMNS[role].kind
    takes_unit, takes_percent = kind in TIMED, kind in ("speed", "percent")
    return (
        (takes_unit or not measure.unit)
        and (takes_percent or not measure.is_percent)
        and (role == "time" or not measure.pieces)
    )


@lru_cache(maxsize=64)
def measures_told(text: str) -> dict[str | None, Measure]:
    """What a title or a remark says of the figures, by role; under None what it says of all times."""
    told: dict[str | None, Measure] = {}
    for clause in re.split(r"[,;.]\s|\band\b", text[:1000]):
        phrases = re.findall(r"[(\[].{1,40}?[)\]]|(?:\bin )?\w+ ?(?:/|\bper\b) ?\w+(?: pieces| pcs)?|\bin \w+", clause)
        for phrase in phrases:
            measure, rest = measure_of(phrase)
            if measure != Measure() and set(rest) <= {"in", "all", "are", "time", "times"}:
                before = words_of(clause.partition(phrase)[0]).split()
                named = (header_of(word).role for word in before if word != "times")
                role = next((r for r in named if r in ("time", "setup", "wait", "move", "release", "due")), None)
                told[role] = measure.over(told.get(role, Measure()))
    return told


def remarks_in(header: str) -> str:
    """What a header has in brackets."""
    return " ".join(re.findall(_BRACKETS, header[:200]))


def without_remarks(header: str) -> str:
    """A header without what it has in brackets."""
    return re.sub(_BRACKETS, " ", header[:200])


def urgency_in(header: str) -> str | None:
    """Whether a header says that the "lowest" or the "highest" number is the most urgent."""
    if WORDS["first-is-urgent"].occur_in(header):
        return "lowest"
    return "highest" if WORDS["first-is-least"].occur_in(header) else None


def unnumbered(text: str) -> str:
    """A header without the number of its step: "Machine 2" as "Machine", and "Op 2 time" as "time"."""
    return re.sub(r"(?<![\d/])(?<!per )\d+", " ", re.sub(r"(?i)^(op|operation|step)\W*\d+\W+(?=\w)", "", text))


def sounds_important(text: str) -> bool:
    """Whether a header suggests that its column bears on the schedule."""
    return WORDS["important"].begin_in(text) and not WORDS["harmless"].occur_in(text)


def sounds_harmless(text: str) -> bool:
    """Whether a header shows that its column can be passed over, as a price can."""
    words = re.findall(r"[^\W\d]+", words_of(without_remarks(text)))
    is_incidental = bool(words) and words[-1] in (*WORDS["incidental"], *WORDS["labels"]) and not sounds_important(text)
    return is_incidental or WORDS["harmless"].occur_in(text) or text.strip() == "#"
