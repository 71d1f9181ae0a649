name: slots-ord
model: slots
description: >-
  Chicago O'Hare on 25 May 2006, from the BTS on-time records, which hold only the larger US
  carriers' domestic flights. Its capacity is estimated from the month's take-offs and landings.
inputs:
  flights: {source: bts-ontime, path: ../../shared/data/bts/ontime_2006_05.parquet}
parameters:
  airport: ORD
  date: 2006-05-25
  airline_groups:
    United: [UA, OO, YV]
    American: [AA, MQ]
    Others: ["*"]
sweep:
  queue_fraction: [0.9, 0.8]
solver: {time_limit: 55}
