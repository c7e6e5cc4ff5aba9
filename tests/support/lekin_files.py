"""A small LEKIN workspace, written for these tests."""

MACHINES = """Flexible:
Workcenter:         Säge
  RGB:                16;32;48
  Release:            1
  Status:             B
  Setup:              A;B;7 B;A;3
  Machine:            Old
  Machine:            New
    Release:            4
    Status:             A

Workcenter:         Drill
  Comment:            by the door
"""
JOBS = """Shop:               Job
Job:                Job 1
  RGB:                255;0;128
  Release:            2
  Due:                12
  Weight:             3
  Oper:               Säge;5;A
  Oper:               Drill;2;A

Job:                Job 2
  Oper:               Drill;4
  Oper:               Säge;3;B
"""
SCHEDULES = """Schedule:           By hand
  RGB:                1;2;3
  Time:               2
  Machine:            Säge;Old
    Oper:               Job 1
    Oper:               Job 2;30
  Machine:            Drill;Drill.01
    Oper:               Job 2
    Oper:               Job 1
"""


def write_workspace(folder, change=lambda text: text, encoding="cp1252", names=("shop.mch", "shop.job", "shop.seq")):
    for name, text in zip(names, (MACHINES, JOBS, SCHEDULES), strict=False):
        (folder / name).write_bytes(change(text).replace("\n", "\r\n").encode(encoding))
    return folder / names[0]
