name: shuttle-dfw-service
model: shuttle
description: >-
  A week for the rental car shuttle at Dallas Fort Worth, within the 29 large buses that today's
  operation needs, and with at most 1% of riders left behind. Data from NREL and DFW Airport; its
  terminal-to-terminal travel times appear to be simulated.
inputs:
  demand: ../../shared/data/dfw/demand.csv
  travel_times: ../../shared/data/dfw/travel_times.csv
  dwell_times: ../../shared/data/dfw/dwell_times.csv
  baseline_plan: ../../shared/data/dfw/baseline_plan.csv
  bus_types: shuttle-dfw-fleet.csv
parameters: {hub: R, max_ride_minutes: 15, max_left_behind: 0.01}
sweep:
  weekday: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
  hours: ["0-8", "8-19", "19-24"]
  max_headway_minutes: [10, 15, 20]
