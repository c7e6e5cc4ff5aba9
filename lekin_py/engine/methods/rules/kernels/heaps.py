"""Binary heaps from which any item can be taken out, and which can be searched without looking at all of them."""

from lekin_py.engine.methods.rules.kernels.state import Board, Heap
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def is_less(key: float, tie: int, other_key: float, other_tie: int) -> bool:
    return (key < other_key) | ((key == other_key) & (tie < other_tie))


@kernel
def _settle(board: Board, heap: Heap, place: int, key: float, tie: int, name: int) -> None:
    """Write an item into the gap at a place, or as far above or below that as it belongs."""
    items, places = board.item[heap.first :], board.place
    while place and is_less(key, tie, items[(place - 1) >> 1].key, items[(place - 1) >> 1].tie):
        items[place] = items[(place - 1) >> 1]
        places[items[place].name], place = place, (place - 1) >> 1
    while 2 * place + 1 < heap.size:
        child = 2 * place + 1
        if child + 1 < heap.size:
            child += is_less(items[child + 1].key, items[child + 1].tie, items[child].key, items[child].tie)
        if not is_less(items[child].key, items[child].tie, key, tie):
            break
        items[place] = items[child]
        places[items[place].name], place = place, child
    items[place].key, items[place].tie, items[place].name, places[name] = key, tie, name, place


@inlined
def put(board: Board, heap: Heap, key: float, tie: int, name: int) -> None:
    """Add an item, or give it another key if it is there."""
    place = wide(board.place[name])
    if place < 0:
        place = heap.size
        heap.size += 1
    _settle(board, heap, place, key, tie, name)


@kernel
def take(board: Board, heap: Heap, name: int) -> None:
    """Take an item out, if it is there."""
    place = wide(board.place[name])
    if place >= 0:
        heap.size -= 1
        last, board.place[name] = board.item[heap.first + heap.size], -1
        if place < heap.size:
            _settle(board, heap, place, last.key, last.tie, last.name)


@inlined
def skip_branch(place: int) -> int:
    """In a walk down a heap, the next place that does not lie below this one; -1 at the end."""
    while place and not place & 1:
        place = (place - 1) >> 1
    return place + 1 if place else -1
