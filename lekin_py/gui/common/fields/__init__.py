"""Fields in which `numbers` and `times` are typed, and the dialog that asks for one moment."""
