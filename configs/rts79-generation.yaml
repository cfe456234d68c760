# The IEEE Reliability Test System of 1979, generation only: its 32 units on one bus.
# The published figures are 9.39418 h (shortfall_hours) and 1176 MWh (unserved) a year.
#
# The figures are from "IEEE Reliability Test System", IEEE Transactions on Power Apparatus and Systems,
# PAS-98(6), 1979, as transcribed in GridMod/RTS-GMLC and simontindemans/gen_adequacy.
version: 3
name: IEEE RTS-79, generation only
flow_unit: MW
horizon: 52w
period: 4w
start: steady
replications: 50000

profiles:
  load: {step: 1h, file: rts79-load.csv, column: share}
nodes: # a list may mix rows and tables
  - {id: system, demand: 2850, profile: load}
  - {file: rts79-units.csv, columns: {id: Unit, supply: Size}}
edges: # the same table again, read as each unit's tie
  - {file: rts79-units.csv, columns: {from: Unit, mttf: null, mttr: null}, defaults: {to: system}}
