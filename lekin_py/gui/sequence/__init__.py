"""The Sequence window: each machine's work in order. Begin with `panel`; `models` has its two tables."""
