"""A shop in which every name and note is text that some reader would take for more than text."""

from itertools import cycle

from msgspec.structs import replace

from lekin_py import Calendar, Crew, Document, Job, Machine, Operation, Shop, TimeScale, Workcenter, solve

MARKUP = "<b>x</b><img src=x>&amp;A&B"
"""Every name holds this."""
FILE_NAME = "A&B &amp; [x] %1 {0} '工'"
_ODDITIES = (
    "=1+1 {}",
    "{} \"q\" 'q' %1 {{0}} [*] [red]",
    "{} ../a\\b",
    "{}\nsecond\r\nthird\u2028fourth\ttab",
    "\x1b[31m\x07{}\x0b",
    "{} مرحبا 工件 🔧",
    "{} " + "long " * 100,
)


def awkward_document():
    oddities = cycle(_ODDITIES)
    numbers = iter(range(1000))

    def name():
        return next(oddities).format(f"{MARKUP}{next(numbers)}").strip()

    def note():
        return "".join(name() for _ in _ODDITIES)

    families, crew = [name(), name()], Crew(name(), 2)
    calendar = Calendar(name(), dict.fromkeys(("mon", "tue", "wed"), (("06:00", "18:00"),)))
    centers = [
        Workcenter(
            name(),
            [Machine(name(), calendar=calendar.id, family=families[0], note=note()) for _ in range(2)],
            {families[0]: {families[1]: 1}},
            note=note(),
        )
        for _ in range(4)
    ]
    jobs = [
        Job(
            name(),
            [
                Operation(center.id, 2 + place, name(), family=family, crews={crew.id: None}, note=note())
                for center, family in zip(centers[place % 3 :], families, strict=False)
            ],
            due=12 + place,
            note=note(),
        )
        for place in range(7)
    ]
    shop = Shop(centers, jobs, note(), TimeScale("hour", origin="2027-01-04T00:00"), [calendar], [crew], note())
    log = [replace(solve(shop, rule).schedule, name=name(), method=name(), note=note()) for rule in ("spt", "lpt") * 3]
    return Document(shop, log[0], log)


_DOCSTRING = f"{MARKUP} [red] =1+1 \x1b[31m"
AWKWARD_PLUGIN = f"""
from lekin_py import rule
@rule
def mine(waiting, text: str = {MARKUP!r}):
    {_DOCSTRING!r}
    return waiting.run
"""
