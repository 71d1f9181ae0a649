name: network-example
model: network
description: >-
  Synthetic flights, residents and emission factors for an invented airline with hubs at
  Chicago and Denver.
inputs: # drop `synthetic` when the tables are your own
  flights: {path: flights.csv, synthetic: true}
  aircraft: {path: aircraft.csv, synthetic: true}
  # With `demand_from: markets`, the paper's form, add `markets: markets.csv`.
  tracts: {path: tracts.csv, synthetic: true}
  engines: {path: engines.csv, synthetic: true}
  default_engines: {path: default_engines.csv, synthetic: true}
  cruise: {path: cruise.csv, synthetic: true}
parameters:
  demand_from: flights # Each leg keeps today's passengers, so the totals compare.
  period_days: 28
  load_factor_today: 0.85
  load_factor: 0.85
  passenger_rule: all
  passenger_value: 0
  count_operating_cost: true
  co2e_per_co: 0 # Only CO2 is priced.
  co2e_per_hc: 0
  co2e_per_nox: 0
  # For a real fleet add `keep_type_airports: true`. Here it leaves next to nothing to choose.
  min_leg_flights_per_day: 1
  max_airport_change: 0.25
sweep:
  carbon_price: [0, 100, 300, 1000]
solver:
  gap: 0.005
