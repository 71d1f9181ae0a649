name: network-united-flown
model: network
description: >-
  United Airlines' domestic flights of May 2006, from BTS On-Time, planned again for the same
  passengers. Those are estimated, as 83% of each leg's seats. Residents are those of 2020.
inputs:
  flights: {source: bts-ontime, path: ../../shared/data/bts/ontime_2006_05.parquet, carrier: UA}
  tracts: {source: census-tracts, path: ../../shared/data/census/tract2020.csv.gz}
  aircraft: {source: tail-table, path: ../../shared/data/emissions/tails.xlsx}
  engines: {source: emission-tables, path: ../../shared/data/emissions/icao_engines.xlsx}
  default_engines:
    source: emission-tables
    path: ../../shared/data/emissions/default_engines.xlsx
  cruise: {source: emission-tables, path: ../../shared/data/emissions/cruise.xlsx}
parameters:
  demand_from: flights
  period_days: 31
  load_factor_today: 0.83
  load_factor: 0.83
  utilisation: mean
  passenger_rule: all
  passenger_value: 0
  co2e_per_co: 0 # Only CO2 is priced.
  co2e_per_hc: 0
  co2e_per_nox: 0
  min_leg_flights_per_day: 1
  min_airport_flights_per_day: 2
  keep_type_airports: true
  max_leg_change: 0.2
  max_airport_change: 0.1
cases:
  - {carbon_price: 50}
  - {carbon_price: 50, max_leg_change: 0.05}
  - {carbon_price: 50, load_factor: 0.85}
  - {carbon_price: 50, keep_type_airports: false}
  - {carbon_price: 0, count_operating_cost: true}
  - {carbon_price: 200, count_operating_cost: true}
  - {carbon_price: 1000, count_operating_cost: true}
solver: {name: highs, time_limit: 10, gap: 0.001}
