"""The names that people give their columns, and the units that they put in them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from lekin_py.formats.tables.columns import COLUMNS
from lekin_py.model.shop.parts import Unit

# Where two columns claim a role, the name listed first wins. A role that is not here goes by its workbook header.
_NAMES = {
    "job": "job, work order, wo, production order, shop order, manufacturing order, mo, job order, order, auftrag, "
    "fertigungsauftrag, auftragsnummer, auftragsnr, ordre, commande, orden, pedido, trabajo, commessa, ordine, lot, "
    "batch, project, catalogue part",
    "product": "part, product, item, article, sku, pn, workpiece, artikel, teil, produit, producto, pieza",
    "step": "step, op seq, operation seq, operation sequence, op sequence, seq, sequence, operation order, op order, "
    "step order, routing step, position, pos, schritt, arbeitsfolge, afo, reihenfolge, etape, paso, secuencia",
    "operation": "operation, op, oper, opn, task, activity, process, arbeitsgang, ag, vorgang, operacion, operazione",
    "workcenter": "workcenter, workcentre, wc, work ctr, workstation, machine group, machine type, resource group, "
    "station, work cell, cell, stage, department, dept, arbeitsplatz, poste, poste de charge, centro de trabajo",
    "machines": "eligible machine, machine, alternative machine, alternate machine, allowed machine, possible machine, "
    "capable machine, machine option, eligible, resource, eligible resource, equipment, mach, mc, maschine, "
    "maschinen, maquina, macchina",
    "time": "time per piece, cycle time, cycle, unit time, piece time, processing time, process time, proc time, "
    "run time, duration, time, operation time, op time, machining time, machine time, production time, work time, "
    "std time, standard time, processing, run, dur, pt, pj, pij, bearbeitungszeit, stuckzeit, dauer, zeit, duree, "
    "temps, duracion, tiempo, durata, tempo, total time, total processing time",
    "setup": "setup time, setup, setup duration, changeover time, changeover, rustzeit, rusten, reglage, preparacion",
    "route": "route, routing, machine sequence, machine order, process route, process plan, path, arbeitsplan, ruta",
    "release": "release, release date, release time, released, ready, ready time, ready date, earliest start, "
    "earliest start date, arrival, arrival time, arrival date, not before, rj, freigabe",
    "due": "due, due date, due time, due by, due on, date due, deadline, delivery date, delivery, required date, "
    "date required, required by, need date, need by, promise date, promised date, ship date, ship by, "
    "ship by date, shipping date, deliver by, finish by, complete by, needed by, promised, dd, dj, liefertermin, "
    "termin, fallig, falligkeit, echeance, delai, fecha de entrega, entrega, scadenza",
    "weight": "weight, priority, prio, job weight, job priority, priority weight, importance, tardiness weight, wj, "
    "prioritat, gewicht, priorite, prioridad, priorita",
    "quantity": "quantity, qty, order quantity, order qty, open qty, qty open, qty ordered, lot size, batch size, "
    "pieces, pcs, units, menge, stuckzahl, losgroße, quantite, cantidad, quantita",
    "transfer_lot": "transfer lot, transfer batch, transfer lot size, transfer quantity, transfer qty",
    "family": "family, setup family, product family, part family, setup group, initial family, familie, famille",
    "after": "after, comes after, predecessor, depends on, preceded by, previous operation, vorganger",
    "crews": "crew, skill",
    "tools": "tools held, shared tool",
    "status": "operation status, op status, step status, status, state, zustand, statut, etat, estado, stato",
    "job-status": "order status, job status, work order status, wo status, auftragsstatus",
    "done": "pieces done, quantity done, qty done, done qty, completed qty, completed quantity, qty complete, "
    "qty completed, quantity complete, quantity completed, pieces complete, pieces completed, pcs done, good qty, "
    "qty good, good pieces, confirmed qty, reported qty, gutmenge, istmenge, quantite realisee, cantidad realizada",
    "job-done": "manufactured qty, qty manufactured, order qty complete, order qty done",
    "percent": "percent done, percent complete, percent completed, percent progress, percent finished, pct complete, "
    "pct done, percentage complete, percent fertig, percent fortschritt, percent avancement",
    "left": "time left, remaining time, time remaining, remaining duration, remaining run time, left time, restzeit, "
    "temps restant, tiempo restante",
    "actual-start": "actual start, actual start date, actual start time, act start, started, started at, started on, "
    "date started, iststart, istbeginn, debut reel, inicio real",
    "actual-end": "actual end, actual end date, actual end time, actual finish, actual finish date, "
    "actual finish time, act end, act finish, finished at, finished on, completed at, completed on, date finished, "
    "date completed, istende, fin reelle, fin real",
    "actual-machine": "actual machine, actual resource, machine used, ran on, run on, istmaschine",
    "actual-worker": "actual worker, actual operator, done by, worked by, completed by",
    "now": "as of, as at, exported, exported at, exported on, export date, export time, report date, stichtag",
    "color": "color, colour",
    "note": "note, comment, remark, description, desc, operation description, op description, bemerkung, beschreibung",
    "count": "count, number of machines, no of machines, machine count, workers, size, anzahl",
    "speed": "speed, speed factor",
    "available": "available from, available",
    "day": "day, weekday",
    "from": "from, from family, closed from, down from, away from, overtime from",
    "to": "to, to family, open again, until",
}
_UNITS: dict[Unit, str] = {
    "second": "s sec secs second seconds sek sekunden",
    "minute": "m min mins minute minutes minuten minutos",
    "hour": "h hr hrs hour hours std stunden heures horas",
    "day": "d day days tage jours dias",
}
UNIT_NAMED = {name: unit for unit, names in _UNITS.items() for name in names.split()}
# A column of customers says nothing of a table's layout, and may even name its jobs. `roles` finds it afterwards.
_OWN_HEADERS = {name: role.header for name, role in COLUMNS.items() if role.header and name != "customer"}
_RANKED = {
    name.replace(" ", ""): (role, rank)
    for role, names in (_OWN_HEADERS | _NAMES).items()
    for rank, name in enumerate(names.casefold().split(", "))
}
_LABEL_WORDS = ("id", "no", "nr", "num", "number", "name", "code", "ref")
_PER_PIECE = re.compile(r"\b(per |pro |je )?(piece|pc|pcs|part|unit|item|each|ea|stuck|stk)\b")
_IMPORTANT = re.compile(
    r"\b(due|dead|deliver|ship|date|time|dur|prio|urgen|rush|weight|qty|quant|set ?up|changeover|releas|start|finish|"
    r"machine|resource|operator|worker|predec|depend|seq|status|lag|wait|capacity|shift|family|"
    r"done|complet|progress|actual)"
)
_HARMLESS = re.compile(
    r"\b(customer|client|kunde|price|cost|value|revenue|drawing|rev|revision|material|phone|zip|total|sum|average|"
    r"row|line|index|unnamed|id|no|nr|created|modified)\b"
)


class Header(NamedTuple):
    """What the text of a header says about its column.

    Of two columns that claim a `role`, the lower `rank` wins. `per_piece` is None unless it says whether times are for
    one piece. `stray` is a remark in brackets that is no unit known here, as in "Time (weeks)".
    """

    role: str | None = None
    rank: int = 0
    unit: Unit | None = None
    per_piece: bool | None = None
    stray: str = ""


def words_of(text: str) -> str:
    """Text in lower case without accents or punctuation: "DueDate", "due_date" and "Due date:" are the same."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


def _ranked(words: list[str]) -> tuple[str, int] | None:
    name = "".join(words)
    found = _RANKED.get(name) or _RANKED.get(name.removesuffix("s"))
    if not found and len(words) > 1 and words[-1] in _LABEL_WORDS:
        found = _ranked(words[:-1])
        if found and found[0] == "operation" and words[-1] in ("no", "nr", "num", "number"):
            return "step", 5
        return found and (found[0], found[1] + (words[-1] == "name"))
    return found or next((_RANKED.get(name[:-2]) for end in ("id", "no") if name.endswith(end)), None)


@lru_cache(maxsize=4096)
def header_of(text: str) -> Header:
    """The role and the unit that the text of a header names, if any."""
    remarks = words_of(" ".join(re.findall(r"[(\[](.*?)[)\]]", text[:200])))
    name = words_of(re.sub(r"[(\[].*?[)\]]", " ", text[:200])) or remarks
    whole, words = f"{name} {remarks}", name.split()
    is_clock = re.search(r"\b(h+ mm|m+ ss|dd|yy+)\b", remarks)
    unit = None if is_clock else next((UNIT_NAMED[word] for word in remarks.split() if word in UNIT_NAMED), None)
    found = ("%" in text and _ranked(["percent", *words])) or _ranked(words)
    if not found:
        words = [word for word in _PER_PIECE.sub("", name).split() if word != "in"]
        found = _ranked(words)
        units = [word for word in words if word in UNIT_NAMED and (len(word) > 1 or word != words[0])]
        if not found and units:
            unit, words = UNIT_NAMED[units[-1]], [word for word in words if word != units[-1]]
            is_time = words in ([], ["std"], ["est"], ["estimated"], ["planned"], ["machine"], ["total"], ["process"])
            found = ("time", 20) if is_time else _ranked(words)
            found = ("left", 20) if words in (["left"], ["remaining"]) else found
        if found and found[0] not in ("time", "setup", "release", "due", "available", "left"):
            found = None
    per_piece = True if _PER_PIECE.search(whole) or re.search("cycle|stuckzeit", whole) else None
    foreign = re.search(r"\b(weeks?|wks?|months?|shifts?|ms|kg|lbs?|g|t|tons?|\d{3,})\b", remarks)
    role, rank = found or (None, 0)
    is_total = re.search(r"\b(total|per (job|order|lot|batch))\b", whole)
    return Header(role, rank, unit, False if is_total else per_piece, foreign[0] if foreign else "")


def unnumbered(text: str) -> str:
    """A header without the number of its step: "Machine 2" as "Machine", and "Op 2 time" as "time"."""
    return re.sub(r"\d+", " ", re.sub(r"(?i)^(op|operation|step)\W*\d+\W+(?=\w)", "", text))


def sounds_important(text: str) -> bool:
    """Whether a header suggests that its column bears on the schedule."""
    return bool(_IMPORTANT.search(words_of(text))) and not sounds_harmless(text)


def sounds_harmless(text: str) -> bool:
    """Whether a header suggests that its column can be passed over, as a price can."""
    if re.search(r"\b(due|deadline|deliver|prio|qty|quantit|set ?up)", words_of(text)):
        return False
    return bool(_HARMLESS.search(words_of(text))) or text.strip() == "#"
