"""The Calendar window. Begin with `panel`.

Its `month_page` enters days off and extra shifts in a `month_grid`, whose cells `day_texts` fills. Its `week_page`
paints shifts in a `week_grid`. Both stand on `grid` and `controls`. `holidays_dialog` fills in public holidays.
"""
