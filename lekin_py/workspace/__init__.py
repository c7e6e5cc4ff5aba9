"""The open document: a shop, its current schedule and its log book, and the process that solves it."""
