"""The compiled parts of the genetic algorithm. Begin with `evolution`, which works on the arrays in `state`.

A child comes from `variation`. `decoding` lays it out as a schedule by `insertion`, and `fitness` prices that.
"""
