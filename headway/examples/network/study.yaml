name: network-example
model: network
description: >-
  Synthetic flights, demand, residents and emission factors for an invented airline with hubs at
  Chicago and Denver.
inputs: # drop `synthetic` when the tables are your own
  flights: {path: flights.csv, synthetic: true}
  aircraft: {path: aircraft.csv, synthetic: true}
  markets: {path: markets.csv, synthetic: true}
  tracts: {path: tracts.csv, synthetic: true}
  engines: {path: engines.csv, synthetic: true}
  default_engines: {path: default_engines.csv, synthetic: true}
  cruise: {path: cruise.csv, synthetic: true}
parameters:
  demand_threshold: 40
  passenger_term: per_mile
  passenger_value: 0.02 # dollars for a passenger-mile
sweep:
  carbon_price: [25, 45, 50, 55, 60, 70, 100]
solver:
  gap: 0.005
