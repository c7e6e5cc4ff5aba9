"""The shifting bottleneck method. `docs/shifting-bottleneck.md` explains it."""
