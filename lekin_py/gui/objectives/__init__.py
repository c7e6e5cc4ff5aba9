"""The Objectives window: charts of the logged schedules and the current one."""
