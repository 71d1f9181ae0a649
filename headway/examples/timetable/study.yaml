name: timetable-example
model: timetable
description: Synthetic flights and demand for an invented airline with a hub at Denver.
inputs: # drop `synthetic` when the tables are your own
  flights: {path: flights.csv, synthetic: true}
  aircraft: {path: aircraft.csv, synthetic: true}
  markets: {path: markets.csv, synthetic: true}
parameters:
  carrier: XX
  hubs: [DEN]
  restarts: 1
sweep:
  method: [baseline-0, baseline-1, anneal]
solver:
  time_limit: 60
