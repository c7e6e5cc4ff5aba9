"""Tables whose cells edit the shop, for the Machines, Jobs and Routing windows. Begin with `sheet`.

A window describes its rows as a `Sheet` made of `cells`, and shows it in a `page`. `operation_cells` are those that
several windows share. `table`, `model`, `delegate` and `frozen_column` are Qt's side of that.
"""
