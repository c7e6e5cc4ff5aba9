"""Gaps, means and wins."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, mean

from lekin_py.engine.experiments.runs import Run
from lekin_py.model.shop.parts import Number


@dataclass(frozen=True)
class Score:
    """One method on one file, over its seeds. Failed runs count only in `failures`."""

    file: str
    method: str
    objective: str
    failures: int
    mean: Number | None = None
    best: Number | None = None
    gap: float | None = None
    """The gap of the mean. None for all methods where the file's best is 0, so all are judged on the same files."""
    seconds: float | None = None
    wins: bool = False
    """No method has a lower mean."""


@dataclass(frozen=True)
class Standing:
    """One method over all files."""

    method: str
    gaps: tuple[float, ...]
    wins: int
    failures: int
    seconds: float | None

    @property
    def gap(self) -> float | None:
        return fmean(self.gaps) if self.gaps else None


def gap_of(value: Number, best: Number) -> float | None:
    """How far a value is above the best, in percent of the size of `best`, so positive below 0 too."""
    return 0.0 if value == best else 100 * (value - best) / abs(best) if best else None


def _best_by_file(runs: Sequence[Run]) -> dict[str, Number]:
    best: dict[str, Number] = {}
    for run in runs:
        if run.value is not None:
            best[run.file] = min(run.value, best.get(run.file, run.value))
    return best


def with_gaps(runs: Sequence[Run]) -> list[Run]:
    best = _best_by_file(runs)
    return [run if run.value is None else replace(run, gap=gap_of(run.value, best[run.file])) for run in runs]


def scores_of(runs: Sequence[Run]) -> list[Score]:
    groups, best = defaultdict(list), _best_by_file(runs)
    for run in runs:
        groups[run.file, run.method].append(run)
    scores = [_score(group, best.get(file, 0)) for (file, _), group in groups.items()]
    means = defaultdict(list)
    for score in scores:
        if score.mean is not None:
            means[score.file].append(score.mean)
    return [replace(score, wins=score.mean is not None and score.mean == min(means[score.file])) for score in scores]


def _score(runs: Sequence[Run], best: Number) -> Score:
    values = [run.value for run in runs if run.value is not None]
    score = Score(runs[0].file, runs[0].method, runs[0].objective, len(runs) - len(values))
    if not values:
        return score
    middle, seconds = mean(values), fmean(run.seconds for run in runs if run.value is not None)
    return replace(score, mean=middle, best=min(values), gap=gap_of(middle, best) if best else None, seconds=seconds)


def standings_of(scores: Sequence[Score]) -> list[Standing]:
    """Each method's standing, the best first.

    They go by failures, as a mean over fewer files says less, then by mean gap and by wins.
    """
    standings = []
    for method in dict.fromkeys(score.method for score in scores):
        own = [score for score in scores if score.method == method]
        gaps = tuple(score.gap for score in own if score.gap is not None)
        seconds = [score.seconds for score in own if score.seconds is not None]
        wins, failures = sum(score.wins for score in own), sum(score.failures for score in own)
        standings.append(Standing(method, gaps, wins, failures, fmean(seconds) if seconds else None))
    return sorted(standings, key=lambda standing: (standing.failures, standing.gap or 0, -standing.wins))


def files_without_gaps(scores: Sequence[Score]) -> list[str]:
    return list(dict.fromkeys(score.file for score in scores if score.mean is not None and score.gap is None))
