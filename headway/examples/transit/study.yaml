name: transit-example
model: transit
description: Synthetic data. The town, its trams, its streets and its trips are all invented.
inputs: # drop `synthetic` when the tables are your own
  feed: {source: gtfs, path: gtfs.zip, synthetic: true}
  road_nodes: {path: road_nodes.csv, synthetic: true}
  road_links: {path: road_links.csv, synthetic: true}
  road_times: {path: road_times.csv, synthetic: true}
  trips: {path: trips.csv, synthetic: true}
parameters:
  start: "07:00"
  end: "09:00"
  margin_minutes: 30
  train_capacity: 100
  costs: {train_per_hour: 90, train_per_mile: 9}
cases:
  - {service_level: miles}
  - {service_level: frequency}
  - {service_level: neither}
  - {service_level: neither, method: ignore_choice}
solver:
  time_limit: 60
