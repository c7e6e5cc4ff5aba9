"""The Log book window: up to six schedules that are kept for comparing."""
