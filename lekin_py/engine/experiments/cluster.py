"""Handing runs to a Dask cluster. Dask gives the run of a worker that is lost to another one."""

import logging
import pickle
import subprocess
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib.metadata import version
from socket import gethostname
from typing import Any
from uuid import uuid4

from lekin_py.engine.experiments.parcel import code_of
from lekin_py.engine.experiments.runs import Assignment, Outcome
from lekin_py.engine.run.task import StopSignal
from lekin_py.engine.runtime.processes.output import with_last_lines
from lekin_py.engine.runtime.processes.python import start_module
from lekin_py.model.errors import InputError, MethodError

try:
    import distributed
except ImportError:
    raise InputError("running on a cluster needs Dask: pip install 'lekin-py[cluster]'") from None

CONNECTING_SECONDS = 10
_POLL_SECONDS = 0.1
_SECONDS_BETWEEN_QUESTIONS = 1
"""How often the scheduler is asked for its workers, and by a worker whether its run is still wanted."""


def run_on_cluster(
    address: str,
    assignments: Sequence[Assignment],
    parallel: int | None,
    stop: StopSignal,
    take: Callable[[Assignment, Outcome], None],
    tell: Callable[[str], None],
) -> None:
    """Do the assignments on the cluster whose scheduler has this address, and pass each outcome to `take`.

    Each thread of a worker does one at a time, and no more than `parallel` go on at once.
    """
    codes = {label: code_of(each) for label, each in {each.label: each for each in assignments}.items()}
    waiting, running = deque(assignments), dict[Any, Assignment]()
    experiment, release = f"lekin-py-{uuid4().hex}", version("lekin-py")
    with _without_tracebacks(), _client_of(address) as client:
        places, asked = None, 0.0
        try:
            while (waiting or running) and not stop.is_set():
                if places is None or time.monotonic() > asked + _SECONDS_BETWEEN_QUESTIONS:
                    before, places, asked = places, sum(client.nthreads().values()), time.monotonic()
                    if not places and before != 0:
                        tell(f"the cluster at {address} has no workers; waiting for one")
                while waiting and len(running) < min(places, parallel or places):
                    assignment = waiting.popleft()
                    parcel, key = pickle.dumps((assignment, codes[assignment.label])), f"run-{uuid4().hex}"
                    running[client.submit(_do_run, parcel, release, experiment, key=key)] = assignment
                time.sleep(_POLL_SECONDS)
                for future in sorted(
                    filter(distributed.Future.done, running), key=lambda each: each.status != "finished"
                ):
                    take(running.pop(future), _outcome_of(future))
        except (OSError, CancelledError, distributed.client.ClosedClientError):
            raise MethodError(f"the cluster at {address} was lost; the runs that were done are kept") from None
        finally:
            if running and client.status == "running":
                with suppress(OSError):
                    distributed.Event(experiment, client).set()


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Keep Dask from logging a traceback when it loses the scheduler, which is reported in plain words instead."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)


def _client_of(address: str) -> Any:
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("the cluster's address is empty; give one such as tcp://10.0.0.5:8786")
    try:
        return distributed.Client(address.strip(), timeout=CONNECTING_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(f"no Dask scheduler answers at {address}") from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot connect to {address!r}, which should be like tcp://10.0.0.5:8786: {error}") from None


def _outcome_of(future: Any) -> Outcome:
    """What came of a run. A fault of the cluster is no outcome, so that the run is done again the next time."""
    try:
        outcome: Outcome = future.result()
    except distributed.KilledWorker:
        return Outcome("failed", 0.0, reason="every worker that took it was lost")
    except (CancelledError, MethodError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        raise MethodError(
            f"the cluster could not take a run ({cause}); is lekin-py installed on all its machines?"
        ) from None
    return outcome


def _do_run(parcel: bytes, release: str, experiment: str) -> Outcome | None:
    """On a Dask worker, have `remote` do a run. None if the event named `experiment` says that it is not wanted."""
    if (own := version("lekin-py")) != release:
        raise MethodError(f"{gethostname()} has lekin-py {own} and not {release}, so its runs would not compare")
    with tempfile.TemporaryFile() as reply, tempfile.TemporaryFile() as printed:
        with start_module("lekin_py.engine.experiments.remote", stdout=reply.fileno(), stderr=printed) as process:
            assert process.stdin is not None
            with suppress(BrokenPipeError):  # what it has printed tells why
                process.stdin.write(parcel)
                process.stdin.flush()
            while process.poll() is None:
                try:
                    process.wait(_SECONDS_BETWEEN_QUESTIONS)
                except subprocess.TimeoutExpired:
                    if distributed.Event(experiment).is_set():
                        return None
        reply.seek(0)
        printed.seek(0)
        if process.returncode:
            output = printed.read().decode(errors="replace")
            raise MethodError(with_last_lines(f"{gethostname()} could not do a run", output))
        outcome: Outcome = pickle.load(reply)
        return outcome
