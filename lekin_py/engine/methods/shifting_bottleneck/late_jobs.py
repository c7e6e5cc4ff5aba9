"""For the late-jobs objectives: which job to give up, so that the others can be on time."""

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.graph import ShopGraph
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import Integers


def late_jobs(graph: ShopGraph) -> Integers:
    """The jobs that still count and are late in the graph as it stands, except those that another job waits for."""
    goal, sink, job_of, network = graph.goal, graph.shop.sinks.of_job, graph.shop.job_of, graph.network
    earlier, later = np.repeat(job_of, np.diff(network.first_arc)), job_of[network.successor]
    needed = earlier[(earlier != later) & ~np.isin(later, graph.set_aside)]
    jobs = np.setdiff1d(np.flatnonzero((sink >= 0) & (sink < goal.counted)), needed)
    return jobs[(goal.weight[sink[jobs]] > 0) & (graph.completion[sink[jobs]] > goal.due[sink[jobs]])]


def job_to_set_aside(graph: ShopGraph) -> int | None:
    """The late job with the most work, per unit of weight, on the paths that make a job late."""
    if not len(late := late_jobs(graph)):
        return None
    network, shop = graph.network, graph.shop
    critical = network.head > graph.latest_starts()
    work = np.bincount(shop.job_of, network.duration * critical, len(shop.sinks.of_job))
    return int(late[(work[late] / graph.goal.weight[shop.sinks.of_job[late]]).argmax()])
