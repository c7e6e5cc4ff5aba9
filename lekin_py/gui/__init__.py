"""The window: the only part that imports Qt. `application` starts it; begin reading at `shell.main_window`.

`shell` is the frame with its menus and docks, `common` is what all windows stand on, and each window or dialog has a
folder of its own. `platform` checks the system before Qt is loaded.
"""
