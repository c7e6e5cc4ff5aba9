"""The role that each column claims, by its header and its cells, before the table's layout has its say."""

import re
from collections.abc import Sequence

from lekin_py.formats.tables.columns import COLUMNS, IGNORE, LENGTHS, PLACES, WORDY
from lekin_py.formats.tables.detection import contents
from lekin_py.formats.tables.detection.contents import ARROWS, OWN_TIME, STEPS, TIMED_STEPS, share
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import Header, header_of, unnumbered
from lekin_py.formats.tables.vocabulary.words import DAYS_NAMED, LETTERS, SYSTEMS, WORDS, System, words_of

_ADDED_TO_SYSTEMS = ("setup", "wait", "move", "queue", "tools", "crews", "family", "weight", "release", "due")
_NAMED_BY_SHEETS = ("job", *PLACES, "crews", "worker", "tools", "calendar")
_ALSO_TEXT = ("wait", "move", "lead", "base", "speed", "operation-release", "queue", "break")
"""The roles whose names may head text too, as Transport may."""
_JOINED = ("job", "product", *PLACES)
_WHERE = {*PLACES, "alternatives", "route"}


def settle_claims(table: Table, is_own_workbook: bool) -> None:
    """Give a table its `claims`, and its `system` if it is the export of one."""
    words = table.words
    table.claims = claims = max(map(_claims_of, (table.headers, _without_sources(table.headers))), key=_count_known)
    table.system = next((s for s in SYSTEMS if all(set(line) & set(words) for line in s.known_by)), None)
    if table.system:
        table.claims = _in_system(table.system, words, claims)
    elif numbered := _numbered_steps(table):
        table.claims, table.has_series = numbered, True
    elif not is_own_workbook:
        if "p" in words and not {"a", "o", "q"} & set(words):
            claims[:] = [Header(LETTERS[w]) if w in LETTERS else c for w, c in zip(words, claims, strict=True)]
        for at, claim in enumerate(claims):
            if (role := _by_cells(table, at)) != claim.role:
                claims[at] = Header(role, measure=claim.measure)


def _claims_of(headers: list[str]) -> list[Header]:
    """The claims of some headers. "From shade" and "To shade" are a pair, whatever the word."""
    words = [words_of(header) for header in headers]
    pairs = {w for each in words if each.startswith("from ") and (to := f"to {each[5:]}") in words for w in (each, to)}
    return [Header(own.split()[0]) if own in pairs else header_of(h) for h, own in zip(headers, words, strict=True)]


def _without_sources(headers: list[str]) -> list[str]:
    """The headers of a query without the names of their tables, as in "JobHead_JobNum" and "orders.qty"."""
    found = [re.fullmatch(r"(?:[A-Za-z]+\.|[A-Z][a-z]+[A-Z][A-Za-z]+_)([A-Za-z]\w+)", header) for header in headers]
    return [each[1] for each in found if each] if all(found) else headers


def _count_known(claims: list[Header]) -> int:
    return sum(claim.role is not None for claim in claims)


def join_claims(tables: Sequence[Table], inquiry: Inquiry) -> None:
    """Give a column that claims nothing the role of one on another sheet that has the same names."""
    if len(tables) < 2:
        return
    named = [
        (table, role, set(map(str.casefold, table.texts(at, None))))
        for table in tables
        for at, claimed in enumerate(table.claimed)
        if (role := inquiry.chosen(table.keys[at]) or claimed) in _JOINED
    ]
    for table in tables:
        for at, header in enumerate(table.headers[:200]):
            if table.claimed[at] or not header or table.is_numbered(at):
                continue
            if contents.holds_figures(table, at) and table.words[at] not in WORDS["labels"]:
                continue
            own = set(map(str.casefold, table.texts(at)))
            roles = (role for other, role, names in named if other is not table and 2 * len(own & names) > len(own))
            if role := next((role for role in roles if role not in table.claimed), None):
                table.claim(at, role)


def _in_system(system: System, words: list[str], claims: list[Header]) -> list[Header]:
    known: dict[int, Header] = {}
    for meaning, headings in system.columns.items():
        free = (words.index(heading) for heading in headings if heading in words and words.index(heading) not in known)
        if (at := next(free, None)) is not None:
            known[at] = header_of(meaning)
    lacking = set(_ADDED_TO_SYSTEMS) - {claim.role for claim in known.values()}
    return [known.get(at, claim if claim.role in lacking else Header(IGNORE)) for at, claim in enumerate(claims)]


def _numbered_steps(table: Table) -> list[Header]:
    """The claims in "Machine 1, Time 1, Machine 2, Time 2"; empty for any other header."""
    claims = [header_of(unnumbered(header)) for header in table.headers]
    has_place = any(claim.role in PLACES for claim in claims)
    places = PLACES if has_place else ("operation", "step")
    claims = [claim._replace(role="machines") if claim.role in places else claim for claim in claims]
    roles = [claim.role for claim in claims]
    times = [header for header, role in zip(table.headers, roles, strict=True) if role == "time"]
    is_series = len({words_of(unnumbered(header)) for header in times}) == 1 or all(re.search(r"\d", h) for h in times)
    return claims if roles.count("machines") == roles.count("time") > 1 and is_series else []


def _by_cells(table: Table, at: int) -> str | None:
    """The role of a column, where its cells tell more than its header."""
    role = table.claims[at].role
    has_numbers = not re.search(r"[^-\d.,]", "".join(table.texts(at, 5)))
    if not table.has_data(at) or (role is None and at > table.first and has_numbers):
        return role
    others = {claim.role for other, claim in enumerate(table.claims[:200]) if other != at}
    headed = None if _is_belied(table, at) else role
    return _shown_by_cells(table, at, others) or headed or _by_sheet(table, at, others)


def _shown_by_cells(table: Table, at: int, others: set[str | None]) -> str | None:
    """The role that a column's cells show, beside columns with some `others`."""
    role, words = table.claims[at].role, table.words[at]
    is_before_units = role == "machines" and contents.holds_measures(table, at + 1)
    if is_before_units and contents.holds_figures(table, at) and "time" not in others:
        return "time"  # on the machine
    if _holds_routes(table, at, is_placed=bool(_WHERE & others)):
        return "route"
    is_headed_done = role in (None, "status") and words.rpartition(" ")[2] in WORDS["finished"]
    if is_headed_done and (contents.holds_flags(table, at) or contents.statuses_in(table, at)):
        return "status"
    may_be_units = role in (None, "unit") or COLUMNS[role].kind not in (*WORDY, "by-layout")
    if may_be_units and contents.holds_measures(table, at) and share(table, at, r"..|h"):  # S and M may be sizes
        return "unit"
    if {"job", "product"} & others or role in ("job", "calendar", "break", *_WHERE):
        return None
    is_weekday = words in DAYS_NAMED and sum(each in DAYS_NAMED for each in table.words[:200]) > 2
    return "hours" if is_weekday or (at > table.first and contents.holds_hours(table, at)) else None


def _is_belied(table: Table, at: int) -> bool:
    """Whether a column is plainly not what its header claims."""
    role, words = table.claims[at].role, table.words[at]
    return (
        (words == "state" and not contents.statuses_in(table, at))  # it is part of an address
        or (role == "route" and words.rpartition(" ")[2] in WORDS["labels"])  # it numbers the routings
        or (role in _ALSO_TEXT and not share(table, at, r"\d"))
        or (role == "unit" and not _is_unit_of_times(table, at))
    )


def _by_sheet(table: Table, at: int, others: set[str | None]) -> str | None:
    """The role of a first column headed Name or ID, on a sheet such as Machines."""
    is_label = at == table.first and table.words[at] in WORDS["labels"]
    if not is_label or re.search(r"\d", "".join(table.headers)):
        return None
    named = "worker" if words_of(table.sheet.name) in WORDS["workers"] else header_of(table.sheet.name).role
    return named if named in _NAMED_BY_SHEETS and named not in others else None


def _holds_routes(table: Table, at: int, is_placed: bool) -> bool:
    """Whether a column holds routes, or one step of them with its time. A vague header needs plain signs."""
    header, role = table.headers[at], table.claims[at].role
    if header_of(unnumbered(header)).role in ("step", "operation") and table.is_numbered(at):
        return share(table, at, rf"{OWN_TIME}|^\(.+[,;]") == 1
    if is_placed or at == table.first:
        return False
    if role in ("step", "operation"):
        return share(table, at, f"{ARROWS}|{TIMED_STEPS}|{STEPS}") > 0.5
    signs = ARROWS if role == "machines" else f"{ARROWS}|{TIMED_STEPS}"
    has_signs = share(table, at, signs) > 0.5 or share(table, at, r"\w ?(→|->) ?\w|[)\]] ?(→|->)") > 0
    return role in (None, *PLACES) and has_signs


def _is_unit_of_times(table: Table, at: int) -> bool:
    """Whether a column of unknown units is about times, and not about the quantity."""
    follows_time = COLUMNS[table.claims[at - 1].role or IGNORE].kind in LENGTHS
    is_said = table.words[at] not in WORDS["any-unit"]
    counts_pieces = WORDS["pieces"].occur_in(" ".join(table.texts(at, 5)))
    return (is_said or (follows_time and not counts_pieces)) and not contents.holds_figures(table, at)
