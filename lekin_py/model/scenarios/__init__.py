"""How one shop differs from another. Begin with `differences`, the one comparison, which also applies what it finds.

`changes` groups differences as a planner thinks of them, in the words of `wording`, and says whether figures compare.
"""
