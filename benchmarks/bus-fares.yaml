name: bus-fares
model: bus
description: >-
  The three fare policies of Zhang and others, on their synthetic two-stop line with Hong Kong
  airport's real flights of 3 November 2025. Seats, fares and durations are estimated from distance.
inputs:
  flights: {source: hkia-flights, path: ../../shared/data/hongkong/flights}
  stops: {path: bus-hkia-stops.csv, synthetic: true}
parameters: {airport: HKG, date: 2025-11-03, max_buses_per_departure: 3, mu: 1000}
cases:
  - {}
  - {subsidy: {low: 1}}
  - {free_hours: "22:30-06:30", free_groups: [low]}
  - {free_hours: "22:30-06:30", free_groups: [low], free_headway_minutes: 60}
  - {off_peak_discount: 0.5}
