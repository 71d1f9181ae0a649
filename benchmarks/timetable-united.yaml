name: timetable-united
model: timetable
description: >-
  United Airlines' domestic network on 25 May 2006, from BTS On-Time. The periods differ: demand
  and fares are those of 2022, and seats come from a recent table of tails.
inputs:
  flights:
    source: bts-ontime
    path: ../../shared/data/bts/ontime_2006_05.parquet
    carrier: UA
    date: 2006-05-25
  aircraft: {source: tail-table, path: ../../shared/data/emissions/tails.xlsx}
  markets: ../../shared/data/demand/markets_2022.csv
parameters:
  carrier: UA
  date: 2006-05-25
  fleet_seat_splits: [130, 160, 200]
  unbalanced: refleet
  fleet_reach: airports
  utility_per_minute_off: -0.01
  preferred_band_hours: 6 # The passenger LP of so large a hub is slow with more bands.
  target_load_factor: 0.84
  max_move_minutes: 30
  cost_per_change: 100
  min_spacing_minutes: 30
  pin_through_flights: true
  keep_peaks: true
  restarts: 1
solver: {name: highs, time_limit: 900}
