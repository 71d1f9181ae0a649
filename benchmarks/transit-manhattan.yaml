name: transit-manhattan
model: transit
description: >-
  Four of the scenarios of Table 4.2 of Wei's thesis. The subway's timetable is of 2018, without the
  A, F, J and Z. Demand has the shape of a sample of January 2016's taxi trips, which are unusually
  long and nearly all inside Manhattan, and is scaled to fill today's busiest trains. No rider from
  another borough is counted, so these are not plans for New York.
inputs:
  feed: {source: gtfs, path: ../../shared/data/nyc/subway_2018.zip}
  road_nodes: {path: ../../shared/data/nyc/road/points.csv, header: false}
  road_links: {path: ../../shared/data/nyc/road/edges.csv, header: false}
  road_times: {source: hourly-times, path: ../../shared/data/nyc/road/week.csv}
  trips: {source: nyc-tlc, path: ../../shared/data/nyc/taxi, member: "requests_*"}
  vehicle_types: {path: transit-manhattan-trains.csv} # Numbered and lettered routes cannot share trains.
parameters:
  start: "06:30"
  end: "09:30"
  zones: 60
  peak_load: 1
  max_trains_per_hour: 28 # or today's number, on track that has more
  days_per_year: 365 # as in the thesis
cases:
  - {demand_distribution: default, service_level: miles}
  - {demand_distribution: default, service_level: frequency}
  - {demand_distribution: default, service_level: neither}
  - {demand_distribution: distance, service_level: neither}
solver:
  time_limit: 600
