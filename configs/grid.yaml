# A small grid with wind, sun and batteries, in two weather years. The figures are illustrative,
# and the hourly series are synthetic: they describe no real place.
# shortfall_hours is LOLH, unserved is EUE and shortfalls is LOLF. Try:
#   availsim run grid.yaml -o results
#   availsim run grid.yaml --set nodes.battery.count=4
version: 3
name: Small grid
flow_unit: MW
start_date: 2030-01-01
horizon: 1y
warmup: 2w
period: month
replications: 1000
store_order: longest
sharing: local # results for each demand; a region serves its own first

# Each column (load, wind, sun) is a profile. Replications take the two files in turn.
series:
  - {id: weather, file: [grid-mild.csv, grid-harsh.csv], as: factor}

types:
  line: {directed: false, failure_rate: 0.5/100km/y, mttr: 12h}

nodes:
  - {id: coast, region: north, demand: 150, profile: load}
  - {id: hills, region: north, demand: 100, profile: load}
  - {id: city, region: south, demand: 500, profile: load}
  - {id: plain, region: south, demand: 150, profile: load}
  # `at` joins a unit to its bus, and `count` makes independent copies.
  - {id: combined-cycle, at: coast, count: 3, supply: 150, forced_outage_rate: 4%, mttr: 50h}
  - {id: hydro, at: hills, count: 2, supply: 60, forced_outage_rate: 2%, mttr: 24h}
  - {id: turbine, at: city, count: 8, supply: 50, forced_outage_rate: 7%, mttr: 40h}
  # These two take the columns that bear their ids.
  - {id: wind, at: coast, supply: 400}
  - {id: sun, at: plain, supply: 300}
  - id: battery
    at: city
    count: 2
    storage: {volume: 120, fill_rate: 30, draw_rate: 30, fill_efficiency: 92%, draw_efficiency: 92%}
    forced_outage_rate: 2%
    mttr: 48h

edges:
  - {from: coast, to: city, type: line, count: 2, capacity: 200, length: 140km}
  - {from: coast, to: hills, type: line, capacity: 200, length: 80km}
  - {from: hills, to: plain, type: line, capacity: 200, length: 110km}
  - {from: plain, to: city, type: line, count: 2, capacity: 150, length: 60km}
