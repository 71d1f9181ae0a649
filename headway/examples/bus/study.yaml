name: bus-example
model: bus
description: Synthetic data. The flights, stops, districts and routes around Lisbon are all invented.
inputs: # drop `synthetic` when the tables are your own
  flights: {path: flights.csv, synthetic: true}
  stops: {path: stops.csv, synthetic: true}
  # Optional: these three turn on the assessment of today's service.
  current_routes: {path: current_routes.csv, synthetic: true}
  current_trips: {path: current_trips.csv, synthetic: true}
  districts: {path: districts.csv, synthetic: true}
parameters:
  airport: LIS
  date: 2026-03-02
  current_route: A1
cases:
  # The government's mu is dollars for a unit of accessibility; the operator's is the reciprocal.
  - {perspective: government, mu: 30}
  - {perspective: government, mu: 300}
  - {perspective: government, mu: 1000}
  - {perspective: government, mu: 3000}
  - {perspective: government, mu: 30000}
  - {perspective: operator, mu: 0.002}
  - {perspective: operator, mu: 0.0001}
  - {mu: 3000, group_weights: {low: 0, high: 1}}
  - {mu: 3000, group_weights: {low: 1, high: 0}}
solver:
  time_limit: 60
