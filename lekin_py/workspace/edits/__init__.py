"""Edits of a shop, as pure functions. Each gives a valid shop or raises an `InputError`."""
