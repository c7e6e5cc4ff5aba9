"""Dispatching rules: one dispatcher, and a small index function for each rule."""
