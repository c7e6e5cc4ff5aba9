"""The compiled loops. Times are floats that hold whole ticks, so that no shop can overflow them."""
