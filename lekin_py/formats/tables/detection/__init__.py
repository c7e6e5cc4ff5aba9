"""What the sheets hold, found in three steps: `table_bounds`, then `layouts`, then the `roles` of the columns."""
