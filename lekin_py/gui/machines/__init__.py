"""The Machines window. Begin with `panel`, its tabs and commands.

`sheets` has the tables of machines and changeovers, and `shop_sheets` those of calendars, crews and settings.
"""
