"""The commands of a shop at work, each in the module of its name: `update`, `progress` and `promise`."""
