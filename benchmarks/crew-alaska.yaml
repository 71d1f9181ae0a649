name: crew-alaska
model: crew
description: >-
  Alaska Airlines' domestic flights of 13 to 19 April 2015, with their tails and delays, from the US
  Bureau of Transportation Statistics. The bases and rules are assumed, and are not the airline's
  contract. The penalties were estimated for other airlines.
inputs:
  flights:
    source: bts-ontime
    path: ../../shared/data/bts/ontime_2015_04.parquet
    carrier: AS
    date: {start: 2015-04-13, stop: 2015-04-19}
parameters:
  bases: [SEA, ANC, LAX, PDX]
  briefing_minutes: 45
  debriefing_minutes: 15
  min_rest_minutes: 600
  max_duty_hours: 13
  root_delays: resampled
sweep:
  penalties: [none, RC, NLC-A320, NLC-B737, NLC-B757]
solver: {name: highs, time_limit: 240, gap: 0.002}
