"""User equilibrium under BPR curves by AequilibraE, on one core."""

import os
import time

import numpy as np
import pandas as pd

os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"  # read when it is imported

from aequilibrae.matrix import AequilibraeMatrix
from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass


def equilibrium(roads, origins, destinations, demand, algorithm, gap, max_iterations=5_000):
    """Link flows, iterations and the seconds of the search alone. Zones are the first nodes."""
    zones = np.arange(max(origins.max(), destinations.max()) + 1) + 1
    links = np.arange(len(roads.links)) + 1
    graph = Graph()
    graph.network = pd.DataFrame(
        {
            "link_id": links,
            "a_node": roads.tail.astype(np.int64) + 1,
            "b_node": roads.head.astype(np.int64) + 1,
            "direction": 1,
            "minutes": roads.free_flow_minutes,
            "capacity": roads.capacity,
            "alpha": roads.bpr_alpha,
            # It refuses a power below 1, which these networks have only where alpha is 0.
            "beta": np.where(roads.bpr_alpha == 0, 1, roads.bpr_beta),
        }
    )
    graph.prepare_graph(zones)
    graph.set_graph("minutes")
    graph.set_skimming([])
    graph.set_blocked_centroid_flows(not roads.topology.through.all())

    matrix = AequilibraeMatrix()
    matrix.create_empty(zones=len(zones), matrix_names=["cars"], memory_only=True)
    matrix.index[:] = zones
    matrix.matrix["cars"][:] = 0
    matrix.matrix["cars"][origins, destinations] = demand
    matrix.computational_view(["cars"])

    assignment = TrafficAssignment()
    assignment.set_classes([TrafficClass("cars", graph, matrix)])
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "alpha", "beta": "beta"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("minutes")
    assignment.set_algorithm(algorithm)
    assignment.set_cores(1)
    assignment.max_iter, assignment.rgap_target = max_iterations, gap
    began = time.perf_counter()
    assignment.execute(log_specification=False)
    seconds = time.perf_counter() - began
    if assignment.assignment.rgap > gap:
        seconds = np.inf
    flow = assignment.results()["PCE_tot"].reindex(links, fill_value=0).to_numpy()
    return flow, assignment.assignment.iter, seconds
