"""The Progress window. Begin with `panel`; `sheet` has its table, and `commands` its entries in the menus."""
