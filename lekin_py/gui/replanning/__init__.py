"""Replanning: the now line, and a dialog for each thing that can happen to a plan."""
