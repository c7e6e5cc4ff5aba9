"""Planning again when the shop has changed. To see why an operation has moved, begin with `refit`.

- `old_plan`: what an old schedule says about each operation of the changed shop.
- `old_rows`: the same from names, in a result or in a saved schedule.
- `renumbering`: which operation, machine and worker of the changed shop is which of the old one.
- `refit`: the one walk that keeps of an old plan what can be kept, and places the rest.
- `starting_plan`: the refitted plan that a replanning starts from, or why the past or a lock cannot stay.
- `outset`: the plans that a caller of `solve` gives, as a start and an old plan.
- `freezing`: putting the frozen work first in its old order, and what must be set free.
- `stored`: fitting a file's schedule to a shop that was changed under it.
- `fewest_changes`: after the search, putting back what has moved for no gain.
"""
