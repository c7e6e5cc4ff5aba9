"""The compiled shop, on which the compiled searches stand: its tables, working hours, timing rules and pricing.

Begin with `kernels/tables.py`, which explains every array. `shop_tables.py` fills them from a task, with the help of
`modes.py`, `hours_tables.py` and `goal_tables.py`.
"""
