"""Plug-ins that go wrong, each with what its message must say."""

from textwrap import dedent


def method(body):
    """The body's first line is line 5."""
    return "import os, sys, time\nfrom lekin_py import method\n@method\ndef mine(search):\n" + "".join(
        f"    {line}\n" for line in dedent(body).splitlines()
    )


GOOD_RULE = "from lekin_py import rule\n@rule\ndef mine(waiting, sign: int = 1):\n    return sign * waiting.run\n"
FAIL_TO_LOAD = {
    "syntax": ("x = 1\ndef (:\n", "bad.py, line 2: SyntaxError"),
    "import": ("x = 1\nimport no_such_module\n", "bad.py, line 2: ModuleNotFoundError"),
    "exit": ("import sys\nsys.exit(4)\n", "bad.py, line 2: it called exit(4)"),
    "nothing": ("x = 1\n", "bad.py: it has no function with @rule"),
    "no default": (GOOD_RULE.replace(" = 1", ""), "bad.py, line 2: mine: the parameter sign needs a default"),
    "type": (GOOD_RULE.replace("int = 1", "list = ()"), "bad.py, line 2: mine: the parameter sign must be a bool"),
    "name": (GOOD_RULE.replace("mine", "EDD"), "bad.py, line 2: the name 'edd' belongs to a built-in method"),
}
FAIL_TO_RUN = {
    "raises": (method("x = 1\nreturn 1 / 0"), "bad.py, line 6: mine: ZeroDivisionError: division by zero"),
    "exits": (method("sys.exit()"), "bad.py, line 5: mine: it called exit()"),
    "vanishes": (method("os._exit(3)"), "bad.py, line 3: it ended its process, with status 3"),
    "crashes": (method("os.abort()"), "bad.py, line 5: it crashed its process"),
    "hangs": (method("x = 1\ntime.sleep(600)"), "bad.py, line 6: mine was still running after the time limit"),
    "asks": (method("input()"), "bad.py, line 5: mine: EOFError"),
    "no order": (method("pass"), "bad.py, line 3: mine: it returned no order"),
    "incomplete": (method("return search.operations[1:]"), "bad.py, line 3: mine: the order leaves out J1/1"),
    "twice": (method("x = 1\nsearch.offer(search.operations * 2)"), "bad.py, line 6: mine: the order has J1/1 twice"),
    "impossible": (
        method("a, b, c, d = search.operations\nreturn {'A': [d, a], 'B': [b, c]}"),
        "contradict the routes, so no machine can go on: J2/2 waits for J2/1, J1/2 waits for J1/1",
    ),
    "machine": (method("return [(work, 'A') for work in search.operations]"), "J1/2 cannot run on 'A'"),
    "index": (GOOD_RULE.replace("sign * waiting.run", "None"), "bad.py, line 2: mine: the index of J"),
}
CROSSING_ROUTES = [("A", 3), ("B", 2)], [("B", 4), ("A", 1)]
