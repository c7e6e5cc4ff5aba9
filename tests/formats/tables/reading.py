"""Reading tables that are written out in a test: as CSV text, or as several sheets of it."""

from lekin_py.formats.tables.reader import understand
from lekin_py.formats.tables.sheets.files import sheets_from_text
from lekin_py.formats.tables.sheets.sheet import Sheet

MINUTES_IN = {None: 1, "second": 1 / 60, "minute": 1, "hour": 60, "day": 1440}


def found_in(text, choices=None):
    """The reading of some text, in which a line such as "[Machines]" begins a sheet."""
    names, parts = [""], [[]]
    for line in text.splitlines():
        if line.startswith("[") and line.endswith("]"):
            names.append(line[1:-1])
            parts.append([])
        else:
            parts[-1].append(line)
    named = [
        (name, sheets_from_text("\n".join(lines), {})[0]) for name, lines in zip(names, parts, strict=True) if lines
    ]
    return understand([Sheet(name, sheet.rows, separator=sheet.separator) for name, sheet in named], choices or {})


def asked(found):
    return {question.key for question in found.questions if question.blocks}


def shop_in(text, answers=None, **given):
    return answered(lambda choices: found_in(text, choices), answers or {}, given)


def answered(read, answers, given):
    """The shop of a reading that asks for just these `answers`, each once the earlier ones are given."""
    choices, answers = dict(given), dict(answers)
    while keys := asked(found := read(choices)):
        assert keys <= answers.keys(), [question.text for question in found.questions if question.blocks]
        assert found.shop is None
        choices |= {key: answers.pop(key) for key in keys}
    assert found.shop, found.errors
    assert not answers, "these were not asked"
    return found.shop


def runs(shop):
    """The run time of each operation for all its pieces, in minutes where the shop has a unit."""
    minutes = MINUTES_IN[shop.time.unit]
    operations = ((job, o) for job in shop.jobs for o in job.operations)
    return [round(((o.time or 0) * job.quantity + o.fixed_time) * minutes, 6) for job, o in operations]


def machines_of(shop):
    return {machine.id: machine for center in shop.workcenters for machine in center.machines}


def options(shop):
    """The machines that each operation can go to."""
    centers = {center.id: [machine.id for machine in center.machines] for center in shop.workcenters}
    return [list(o.machines or centers[o.workcenter]) for job in shop.jobs for o in job.operations]
