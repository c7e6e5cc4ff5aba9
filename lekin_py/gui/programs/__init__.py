"""External programs in the window. Begin with `keeper`, which makes methods of the stored `entries`.

`list_dialog` and `entry_dialog` edit them.
"""
