"""Changing a schedule by hand. Begin with `moves`, which moves one operation.

`commands` has the menu's commands, locks and holds among them, `sequence_text` the typed sequences, and `releases`
the dates that a hold puts into the shop.
"""
