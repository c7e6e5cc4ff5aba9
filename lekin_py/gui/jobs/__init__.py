"""The Jobs window: a table of jobs with their operations beneath."""
