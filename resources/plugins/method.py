from typing import Annotated

from lekin_py import Between, Search, method


@method
def job_insertion(
    search: Search, tries: Annotated[int, "how many moves in a row may fail", Between(1, 10**9)] = 500
) -> None:
    """Moves one job at a time to another place in the order, and keeps the move unless it is worse."""
    order = list(search.shop.jobs)
    best, failures = search.offer(order), 0
    while failures < tries and not search.is_over():
        moved = order.copy()
        job = moved.pop(search.random.randrange(len(moved)))
        moved.insert(search.random.randint(0, len(moved)), job)
        score = search.score(moved)
        failures += 1
        if score < best:
            best, failures = search.offer(moved), 0
        if score <= best:
            order = moved
