"""The Log book window: up to six schedules that are kept for comparing. Begin with `keeper`, its commands.

`panel` and `table` show it, `symbols` tells its slots apart, and `choosing` asks when it is full.
`restore_dialog` asks which changes of a scenario come along.
"""
