"""A whole experiment, from its files to its runs."""

import os
import pickle
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from frozendict import frozendict

from lekin_py.engine.documents import read
from lekin_py.engine.experiments.journal import Journal
from lekin_py.engine.experiments.planning import plan
from lekin_py.engine.experiments.pool import run_here
from lekin_py.engine.experiments.runs import Assignment, Outcome, Run
from lekin_py.engine.experiments.summary import with_gaps
from lekin_py.engine.plugins.adapting import Plugin, method_of
from lekin_py.engine.run.registry import add_method, added_methods, use_added_methods
from lekin_py.engine.run.settings import DEFAULT_TIME_LIMIT, MOST_THREADS, available_cores
from lekin_py.engine.run.task import StopSignal
from lekin_py.formats.files import FilePath
from lekin_py.model.errors import InputError
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import count_text


@checked
def compare(
    shops: FilePath | Shop | Iterable[FilePath | Shop] | Mapping[str, Shop],
    methods: str | Sequence[str | Plugin],
    *,
    objective: str | None = None,
    seeds: int | Sequence[int] = 1,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int = 1,
    parallel: int | None = None,
    options: Mapping[str, Mapping[str, object]] = frozendict(),
    output: FilePath | None = None,
    stop: StopSignal | None = None,
    cluster: str | None = None,
) -> list[Run]:
    """Run each method on each shop with each seed, in parallel processes or on a cluster.

    A script must call this under `if __name__ == "__main__"`, since the processes import it.

    Args:
        shops: Files or shops, or a dict of shops by name.
        methods: Names or plug-in functions. A name may carry options of its own, as in `atcs:k1=2`.
        objective: The name of the objective, or a blend. The default is that of `solve`, for each shop.
        seeds: The seeds, or how many there are to be, counted from 0.
        time_limit: The seconds that each run may take.
        threads: How many threads each run may use.
        parallel: How many runs go on at once. By default as many as the cores or the cluster allow.
        options: The options of each method, by the method's name.
        output: A CSV file to which each run is saved at once. Runs that it holds already are not done again.
        stop: A `threading.Event`. Setting it gives the runs done so far.
        cluster: The address of a Dask scheduler, such as `tcp://10.0.0.5:8786`, whose workers are to do the runs.
            It needs the extra `lekin-py[cluster]`.

    Returns:
        A `Run` for each shop, seed and method. A method that fails gives a run with the status `failed`.

    Raises:
        InputError: An argument is wrong, a shop cannot be read, `output` is not the CSV file of a comparison, or no
            scheduler answers at `cluster`.
        MethodError: The processes could not start, or the cluster was lost. What `output` holds by then is kept.
    """
    before = added_methods()
    try:
        names = [_name_of(each) for each in (methods.split(",") if isinstance(methods, str) else methods)]
        assignments = plan(_by_name(shops), names, objective, seeds, time_limit, threads, options)
        return run_experiment(assignments, parallel, output, stop, cluster=cluster)
    finally:
        use_added_methods(before)


def _name_of(method: str | Plugin) -> str:
    if isinstance(method, str):
        return method
    add_method(made := method_of(method))
    try:
        pickle.dumps(made)
    except (pickle.PicklingError, AttributeError):
        raise InputError(
            f"{made.name} must be defined at the top level of its file, for the workers to find it"
        ) from None
    return made.name


def _by_name(shops: FilePath | Shop | Iterable[FilePath | Shop] | Mapping[str, Shop]) -> Mapping[str, Shop]:
    if isinstance(shops, Mapping):
        return shops
    listed = [shops] if isinstance(shops, str | os.PathLike | Shop) else shops
    return dict(
        (f"{place}. {each.name or 'shop'}", each) if isinstance(each, Shop) else (str(each), read(each))
        for place, each in enumerate(listed, 1)
    )


def run_experiment(
    assignments: Sequence[Assignment],
    parallel: int | None,
    output: FilePath | None,
    stop: StopSignal | None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    tell: Callable[[str], None] = lambda message: None,
    cluster: str | None = None,
) -> list[Run]:
    """Do the runs that `output` does not hold yet, and give all that are done, with their gaps."""
    if parallel is not None and not 1 <= parallel <= MOST_THREADS:
        raise InputError(f"the number of parallel runs must be from 1 to {MOST_THREADS}, not {parallel}")
    journal, stop = None if output is None else Journal(Path(output)), stop or threading.Event()
    saved = journal.outcomes if journal else {}
    outcomes = {each.fingerprint: saved[each.fingerprint] for each in assignments if each.fingerprint in saved}
    if outcomes:
        tell(f"{output} already holds {len(outcomes):,} of {count_text(len(assignments), 'run')}")
    if others := len(saved) - len(outcomes):
        tell(f"{output} also holds {count_text(others, 'run')} of other shops, code or settings: kept, but not used")

    def take(assignment: Assignment, outcome: Outcome) -> None:
        if journal:
            journal.add(assignment, outcome)
        outcomes[assignment.fingerprint] = outcome
        progress(len(outcomes), len(assignments))

    missing = [each for each in assignments if each.fingerprint not in outcomes]
    progress(len(outcomes), len(assignments))
    if cluster is None:
        run_here(missing, parallel or max(available_cores() // assignments[0].settings.threads, 1), stop, take, tell)
    elif missing:
        from lekin_py.engine.experiments.cluster import run_on_cluster  # Dask is optional

        run_on_cluster(cluster, missing, parallel, stop, take, tell)
    done = [each for each in assignments if each.fingerprint in outcomes]
    runs = with_gaps([each.run(outcomes[each.fingerprint]) for each in done])
    if journal:
        journal.enter_gaps({each.fingerprint: run.gap for each, run in zip(done, runs, strict=True)})
    return runs
