"""What every window stands on. Begin with `desk`, the shared state, and `panel`, the base of a window."""
