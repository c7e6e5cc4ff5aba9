"""External programs in the window. Begin with `keeper`, which stores them and makes methods of them.

`list_dialog` and `entry_dialog` edit them.
"""
