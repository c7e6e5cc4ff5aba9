"""The compiled parts of the genetic algorithm."""
