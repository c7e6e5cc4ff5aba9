"""From sequences to times. Begin with `timetable`, whose `time_sequences` is the one timing function.

`rules` says when a batch starts and ends. `links` checks the sequences and finds who follows whom, and `cycles` says
why they are impossible. `locks` is about work that keeps its place, and `now_line` about work that is taken
to have started. `by_name` translates to and from a `Schedule`.
"""
