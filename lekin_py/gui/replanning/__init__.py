"""The Replan menu. Begin with `commands`; its `dialog` shows one of the `forms` beside a `preview`."""
