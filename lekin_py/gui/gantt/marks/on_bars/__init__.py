"""The marks that lie on single bars, a file for each. `marks.layers` lists them in the order of painting."""
