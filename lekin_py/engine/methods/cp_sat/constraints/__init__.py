"""The timing rules as constraints. Begin with `machines`, which calls on `batches`; then `resources`, `calendars` and
`routes`. Throughout, `v` is the `Variables`.
"""
