name: timetable-alaska
model: timetable
description: >-
  Alaska Airlines' domestic network on 14 April 2015, from BTS On-Time. The periods differ: demand
  and fares are those of 2022, and seats come from a recent table of tails.
inputs:
  flights:
    source: bts-ontime
    path: ../../shared/data/bts/ontime_2015_04.parquet
    carrier: AS
    date: 2015-04-14
  aircraft: {source: tail-table, path: ../../shared/data/emissions/tails.xlsx}
  markets: ../../shared/data/demand/markets_2022.csv
parameters:
  carrier: AS
  date: 2015-04-14
  fleet_seat_splits: [135, 152, 170]
  unbalanced: refleet
  fleet_reach: airports
  utility_per_minute_off: -0.01
  target_load_factor: 0.84
  max_move_minutes: 30
  cost_per_change: 100
  min_spacing_minutes: 30
  pin_through_flights: true
  keep_peaks: true
  restarts: 2
solver: {name: highs, time_limit: 20}
