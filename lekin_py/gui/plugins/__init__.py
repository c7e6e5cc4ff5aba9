"""Python plug-ins in the window."""
