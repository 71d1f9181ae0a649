name: crew-example
model: crew
description: Synthetic flights and delays for six days of an invented airline with two hubs.
inputs: # drop `synthetic` when the tables are your own
  flights: {path: flights.csv, synthetic: true}
  sample_pairings: {path: sample_pairings.csv, synthetic: true}
parameters:
  bases: [NORTH, SOUTH]
  root_delays: resampled
sweep:
  penalties: [none, RC, NLC-B737] # add `calibrated` to learn them from the sample
solver:
  time_limit: 120
  gap: 0.01
