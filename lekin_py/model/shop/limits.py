"""How large a shop and its files may be. `docs/limits.md` states the same figures."""

from lekin_py.model.errors import InputError

MOST_OPERATIONS = 1_000_000
MOST_MACHINES = 100_000
MOST_WORKERS = 100_000
MOST_WORKERS_IN_A_CREW = 10_000
MOST_OPTIONS = 5_000_000
MOST_CHANGEOVERS = 2_000_000
MOST_CLOSED_PERIODS = 2_000_000
MOST_PIECES = 10**9
LONGEST_NAME = 1_000

MOST_DECIMALS = 3
MOST_TICKS = 10**12
# Below 2**53, so every instant is exact as a float, and sums of a few thousand of them fit 64 bits.
LONGEST_HORIZON = 10**15
LEAST_WEIGHT = 1e-9
# Their common denominator must fit 64 bits.
MOST_WEIGHT_DECIMALS = 18

MOST_SCHEDULES = 10_000
MOST_SCHEDULE_ENTRIES = 10_000_000

MOST_BYTES = 256 * 2**20
MOST_LINES = 10_000_000
MOST_VALUES = 20_000_000
MOST_WARNINGS = 100

MOST_CELLS = 5_000_000
MOST_COLUMNS = 2_000
MOST_TABLE_AREA = 20_000_000
MOST_SHEETS = 1_000
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_MACHINES_IN_A_ROW = 1_000


def check_limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"there are more than {most:,} {what}, the most that lekin-py takes")
