from lekin_py import Waiting, rule


@rule
def slack_per_operation(waiting: Waiting, allowance: float = 0.0) -> float:
    """The least slack for each operation that is left goes first."""
    slack = waiting.due - waiting.now - waiting.remaining
    return slack / waiting.operations_left - allowance * waiting.weight
