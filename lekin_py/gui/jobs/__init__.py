"""The Jobs window. Begin with `sheet`, its columns and cells; `panel` has its commands."""
