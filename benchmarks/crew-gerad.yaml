name: crew-gerad
model: crew
description: >-
  A month of flights from Kasirzadeh, Saddoune and Soumis (GERAD G-2014-22), with anonymous airports
  and no tails. Set inputs.flights to i5 or i7 for the larger months.
inputs:
  flights: ../../shared/data/crew/i1/flights.csv
parameters:
  bases: [BASE1, BASE2, BASE3]
solver: {name: highs, time_limit: 300, gap: 0.002}
