"""The shop: its records, and the checks that make every `Shop` valid.

Begin with `parts` (jobs, operations, machines…) and `shop`, which holds them. `conversion` turns what a program passes
into the types that fields name. `validation` then checks values and names, and `size` holds the shop to `limits`.
`ticks` turns times into whole numbers, and `working_time` says when a machine is open.
`rounding` tells what ticks add to the run times. `revising` finds parts by name and makes changed copies.
"""
