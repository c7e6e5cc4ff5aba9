"""The Machines window. Begin with `panel`, its tabs and commands.

`sheets` has the tables of machines and tools, `changeovers` that page, and
`shop_sheets` those of calendars, crews and settings.
"""
