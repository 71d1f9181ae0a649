extends: shuttle-dfw.yaml
name: shuttle-dfw-sample
parameters: {weekday: Mon}
sample:
  points: 200
  ranges:
    hours: ["0-8", "8-19", "19-24"]
    demand_sd: {low: 0, high: 2}
    max_ride_minutes: {low: 15, high: 25}
    max_headway_minutes: {low: 5, high: 25, log: true}
    bus_types: [[large], [large, small]]
