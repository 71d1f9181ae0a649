"""The arc formulation of Sigler and others, equations (1) to (24), as a baseline.

Equation (13) is printed with a minus before M, which no route could satisfy; it is a plus here.
Equation (14) binds only on the route that serves the request. Times are in minutes, and the dwell
at the hub is put on the arcs that leave it after an arrival.
"""

from itertools import permutations, product

import pyomo.environ as pyo

MOST_BUSES = 12  # on one route


def build_arc_model(conditions, bus_types, parameters):
    hub, requests = conditions.hub, list(conditions.riders_per_hour)
    count = len(requests)
    start, end = 0, 2 * count + 1
    pickups, nodes = range(1, count + 1), range(end + 1)
    place = [hub, *(pair[0] for pair in requests), *(pair[1] for pair in requests), hub]
    rate = dict(zip(pickups, conditions.riders_per_hour.values(), strict=True))
    dwell = [conditions.dwell_minutes[place[i]] * (i in pickups and place[i] != hub) for i in nodes]
    arcs = [(i, j) for i, j in permutations(nodes, 2) if i != end and j != start]

    def travel(i, j):
        arrives_and_leaves = place[i] == hub and i not in pickups and j != end
        leaves = arrives_and_leaves and (j in pickups or place[j] != hub)
        drive = conditions.travel_minutes.get((place[i], place[j]), 0.0)
        return drive + leaves * conditions.dwell_minutes[hub]

    longest = MOST_BUSES * parameters.max_headway_minutes
    big_time = longest + max(dwell[i] + travel(i, j) for i, j in arcs)
    most_seats = max(bus.seats for bus in bus_types)
    routes, fleets = range(parameters.max_routes), range(1, MOST_BUSES + 1)
    types = range(len(bus_types))

    m = pyo.ConcreteModel()
    m.x, m.z = (pyo.Var(arcs, routes, domain=pyo.Binary) for _ in range(2))
    m.y = pyo.Var(fleets, routes, domain=pyo.Binary)
    m.w = pyo.Var(types, routes, domain=pyo.Binary)
    m.h = pyo.Var(types, fleets, routes, domain=pyo.NonNegativeReals)  # (18)
    m.time = pyo.Var(nodes, routes, bounds=(0, longest))
    m.aboard = pyo.Var(nodes, routes, domain=pyo.NonNegativeReals)
    m.q = pyo.Var(nodes, routes)
    m.energy = pyo.Objective(expr=sum(m.h.values()))
    m.rules = pyo.ConstraintList()
    add = m.rules.add

    def leaving(i, r):
        return sum(m.x[a, j, r] for a, j in arcs if a == i)

    def entering(j, r):
        return sum(m.x[i, b, r] for i, b in arcs if b == j)

    for i in pickups:
        add(sum(leaving(i, r) for r in routes) == 1)  # (5)
    for r in routes:
        seats = sum(bus_types[k].seats * m.w[k, r] for k in types)
        for k, s in product(types, fleets):
            energy = bus_types[k].energy_per_hour * s
            add(energy * (m.y[s, r] + m.w[k, r] - 1) <= m.h[k, s, r])  # (1)
        add(sum(m.y[s, r] for s in fleets) <= 1)  # (2)
        buses = sum(s * m.y[s, r] for s in fleets)
        add(m.time[end, r] <= parameters.max_headway_minutes * buses)  # (3)
        add(sum(m.w[k, r] for k in types) == 1)  # (4)
        add(leaving(start, r) == 1)  # (7)
        add(entering(end, r) == 1)  # (9)
        add(m.q[start, r] == 0)
        add(m.q[end, r] == 0)
        for i in pickups:
            drop, unused = i + count, 1 - leaving(i, r)
            add(leaving(i, r) == leaving(drop, r))  # (6)
            ride = m.time[drop, r] - m.time[i, r] - dwell[i]
            add(ride >= conditions.travel_minutes[requests[i - 1]])  # (12)
            add(ride <= parameters.max_ride_minutes + big_time * unused)  # (13)
            for s in fleets:
                per_minute = rate[i] / 60 / s
                add(
                    per_minute * (m.time[end, r] - longest * (1 - m.y[s, r] + unused)) <= m.q[i, r]
                )  # (14)
            add(m.q[i, r] + m.q[drop, r] == 0)  # (15)
            if place[i] != hub:
                before = count + 1 + requests.index((hub, place[i]))
                add(entering(before, r) == m.x[before, i, r])  # (10)
        for i in nodes:
            if i not in (start, end):
                add(entering(i, r) == leaving(i, r))  # (8)
            add(m.q[i, r] <= m.aboard[i, r])  # (17)
            add(m.aboard[i, r] <= seats)
            add(m.aboard[i, r] <= seats + m.q[i, r])
        for i, j in arcs:
            skipped = 1 - m.x[i, j, r]
            add(m.time[j, r] >= m.time[i, r] + dwell[i] + travel(i, j) - big_time * skipped)  # (11)
            add(m.aboard[j, r] >= m.aboard[i, r] + m.q[j, r] - 2 * most_seats * skipped)  # (16)
            add(m.x[i, j, r] <= m.z[i, j, r])  # (20)
            if start < i < j < end:
                add(m.z[i, j, r] + m.z[j, i, r] <= 1)  # (21)
                add(leaving(i, r) + leaving(j, r) - 1 <= m.z[i, j, r] + m.z[j, i, r])  # (22)
        for i, j, k in permutations(range(1, end), 3):
            if i < min(j, k):
                add(m.z[i, j, r] + m.z[j, k, r] + m.z[k, i, r] <= 2)  # (23)
    return m
