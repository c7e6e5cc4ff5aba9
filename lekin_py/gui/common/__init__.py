"""What every window stands on. Begin with `desk`, the shared state, and `panel`, the base of a window.

`actions` makes menus from commands, `theme` has the colours, and `plot` and `pictures` serve charts. The rest are small
widgets, by kind.
"""
