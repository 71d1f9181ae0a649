name: bus-hkia
model: bus
description: >-
  Hong Kong airport's real flights of 3 November 2025, on the synthetic two-stop line of Zhang and
  others. Seats, fares and durations are estimated from distance.
inputs:
  flights: {source: hkia-flights, path: ../../shared/data/hongkong/flights}
  stops: {path: bus-hkia-stops.csv, synthetic: true}
parameters: {airport: HKG, date: 2025-11-03, max_buses_per_departure: 3}
cases: # each mu of the operator is the reciprocal of one of the government's
  - {perspective: government, mu: 10}
  - {perspective: government, mu: 50}
  - {perspective: government, mu: 100}
  - {perspective: government, mu: 250}
  - {perspective: government, mu: 500}
  - {perspective: government, mu: 1000}
  - {perspective: government, mu: 2000}
  - {perspective: government, mu: 4000}
  - {perspective: government, mu: 8000}
  - {perspective: government, mu: 12500}
  - {perspective: government, mu: 20000}
  - {perspective: government, mu: 50000}
  - {perspective: government, mu: 100000}
  - {perspective: government, mu: 1000000}
  - {perspective: operator, mu: 0.1}
  - {perspective: operator, mu: 0.02}
  - {perspective: operator, mu: 0.01}
  - {perspective: operator, mu: 0.004}
  - {perspective: operator, mu: 0.002}
  - {perspective: operator, mu: 0.001}
  - {perspective: operator, mu: 0.0005}
  - {perspective: operator, mu: 0.00025}
  - {perspective: operator, mu: 0.000125}
  - {perspective: operator, mu: 0.00008}
  - {perspective: operator, mu: 0.00005}
  - {perspective: operator, mu: 0.00002}
  - {perspective: operator, mu: 0.00001}
  - {perspective: operator, mu: 0.000001}
solver: {name: highs, time_limit: 60, gap: 0.0001}
