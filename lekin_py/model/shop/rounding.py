"""How much work is added by rounding run times up to whole ticks."""

from collections import defaultdict

from lekin_py.model.shop.eligibility import run_ticks
from lekin_py.model.shop.limits import MOST_DECIMALS
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import ratio

_WORTH_TELLING = 0.01
_Runs = dict[tuple[Number, int, Number], float]
"""How many runs there are of each time per piece, quantity and speed."""


def rounding_warning(shop: Shop) -> str | None:
    """A warning if rounding adds more than 1 % to the open work's run times. It names the `decimals` that would do."""
    runs, fixed = _runs(shop)
    total = fixed + sum(count * time * quantity / speed for (time, quantity, speed), count in runs.items())

    def share_added(decimals: int) -> float:
        added = 0.0
        for (time, quantity, speed), count in runs.items():
            if speed != 1 or not isinstance(time, int):
                ticks = run_ticks(quantity * 10**decimals, ratio(time), ratio(speed))
                added += count * (ticks / 10**decimals - time * quantity / speed)
        return round(added / total, 9) if total else 0

    decimals = shop.time.decimals
    if (share := share_added(decimals)) <= _WORTH_TELLING:
        return None
    enough = next((d for d in range(decimals + 1, MOST_DECIMALS + 1) if share_added(d) <= _WORTH_TELLING), None)
    cure = f"set decimals to {enough}" if enough else "more decimals are not enough, so use a smaller unit"
    unit = f"{shop.time.unit or 'time unit'}s"
    tick = f"{10**-decimals:g} {unit}" if decimals else f"whole {unit}"
    return f"run times are rounded up to {tick}, which adds {100 * share:,.1f} % to them in all; {cure}"


def _runs(shop: Shop) -> tuple[_Runs, float]:
    """The runs, and the sum of the fixed times. An operation with several options counts as their average.

    Of a workcenter's machines, the slowest and the fastest stand for all unless the operation lists some.
    """
    speeds = {center.id: {machine.id: machine.speed for machine in center.machines} for center in shop.workcenters}
    extremes = {center: {min(own.values()), max(own.values())} for center, own in speeds.items()}
    runs: _Runs = defaultdict(float)
    fixed = 0.0
    for job in shop.jobs:
        for operation in (operation for operation in job.operations if not operation.progress):
            usual, center = operation.time or 0, operation.workcenter
            crews = {usual if time is None else time for time in (operation.crews or {}).values()} or {usual}
            machines = [(time, speeds[center][machine]) for machine, time in (operation.machines or {}).items()]
            options = [
                (time, speed)
                for own, speed in machines or [(None, speed) for speed in extremes[center]]
                for time in ({min(crews), max(crews)} if own is None else [own])
            ]
            for time, speed in options:
                runs[time, job.quantity, speed] += 1 / len(options)
            fixed += operation.fixed_time
    return runs, fixed
