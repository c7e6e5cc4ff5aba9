"""The main window and what belongs to it alone: menus, docks, opening and saving. Begin with `main_window`."""
