"""Shortest-path trees that are quick to grow again after the links' times change a little.

Nodes taken in order of their distance need no queue. The last tree's order is nearly that, so one
sweep along it does most of the work, and Dijkstra's method mends what the sweep met too early.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from headway.models.transit.roads.graph import Floats, Indices, Mask, Topology


class Tree(NamedTuple):
    """The tree of one origin, and room to work in."""

    minutes: Floats  # to each node; infinite if there is no path
    last_link: Indices  # of the path to each node that has one
    swept: Mask
    queue_minutes: Floats  # a binary heap
    queue_nodes: Indices


def empty_tree(topology: Topology) -> Tree:
    nodes = len(topology.through)
    room = 2 * len(topology.tail) + 1  # a link adds to the heap once in each of the two phases
    return Tree(
        np.empty(nodes),
        np.empty(nodes, np.uint32),
        np.empty(nodes, np.bool_),
        np.empty(room),
        np.empty(room, np.uint32),
    )


@njit(cache=True, nogil=True)
def grow(tree: Tree, topology: Topology, times: Floats, origin: int, order: Indices) -> None:
    """Fill `tree`. It is exact for any `order` of the nodes, which is bettered for next time."""
    minutes, last_link, swept, keys, queue = tree
    _, head, (first, leaving), through = topology
    for node in range(len(minutes)):
        minutes[node], swept[node] = np.inf, False
    minutes[origin] = 0.0
    queued, turn, mended = 0, 0, 0
    while turn < len(order) or queued:
        if turn < len(order):
            node = order[turn]
            swept[node] = True
            turn += 1
        else:
            key, node = keys[0], queue[0]
            queued -= 1
            _drop_least(keys, queue, queued)
            if key > minutes[node]:
                continue
            mended += 1
        if through[node] or node == origin:
            for at in range(first[node], first[node + 1]):
                link = leaving[at]
                ahead, arrival = head[link], minutes[node] + times[link]
                if arrival < minutes[ahead]:
                    minutes[ahead], last_link[ahead] = arrival, link
                    if swept[ahead]:
                        _push(keys, queue, queued, arrival, ahead)
                        queued += 1
    if mended > len(order) // 32:  # fewer cost less to mend again than to sort
        _sort(order, minutes)


@njit(cache=True, nogil=True)
def _push(keys: Floats, queue: Indices, at: int, key: float, node: int) -> None:
    while at:
        parent = (at - 1) >> 1
        if keys[parent] <= key:
            break
        keys[at], queue[at] = keys[parent], queue[parent]
        at = parent
    keys[at], queue[at] = key, node


@njit(cache=True, nogil=True)
def _drop_least(keys: Floats, queue: Indices, size: int) -> None:
    """`size` is that of the heap afterwards."""
    key, node, at = keys[size], queue[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (keys[2 * at + 2] < keys[2 * at + 1])
        if keys[child] >= key:
            break
        keys[at], queue[at] = keys[child], queue[child]
        at = child
    keys[at], queue[at] = key, node


@njit(cache=True, nogil=True, error_model="numpy")
def _sort(order: Indices, minutes: Floats) -> None:
    """Into as many buckets as there are nodes, and by insertion within each."""
    size, farthest = len(order), 1e-9
    for each in minutes:
        if farthest < each < np.inf:
            farthest = each
    nodes, buckets = order.copy(), np.empty(size, np.uint32)
    ends = np.zeros(size + 2, np.int64)
    for turn in range(size):
        buckets[turn] = int(min(minutes[nodes[turn]] / farthest, 1.0) * size)
        ends[buckets[turn] + 1] += 1
    for bucket in range(size):
        ends[bucket + 1] += ends[bucket]
    for turn in range(size):
        order[ends[buckets[turn]]] = nodes[turn]
        ends[buckets[turn]] += 1
    for turn in range(1, size):
        node, at = order[turn], turn
        while at and minutes[order[at - 1]] > minutes[node]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = node
