# The IEEE Reliability Test System of 1979: 24 buses, 38 branches, 32 units and an hourly load.
#
# The figures are from "IEEE Reliability Test System", by the Reliability Test System Task Force of the
# Application of Probability Methods Subcommittee, IEEE Transactions on Power Apparatus and Systems,
# PAS-98(6), 1979, as transcribed in GridMod/RTS-GMLC and simontindemans/gen_adequacy.
#
# shortfall_hours is the loss-of-load expectation (LOLE), unserved the expected energy not served
# (EENS), and shortfalls the frequency (LOLF). This is a transport model: power takes any route with
# spare rating. The example rts79-generation leaves the network out.
version: 3
name: IEEE RTS-79
flow_unit: MW
horizon: 52w
period: 4w
start: steady
replications: 10000
sharing: proportional # results for each bus; the totals are the same without it

profiles: # the product of the system's weekly, daily and hourly tables, as a share of the 2850 MW peak
  load: {step: 1h, file: rts79-load.csv, column: share}

types:
  U12: {supply: 12, mttf: 2940h, mttr: 60h}
  U20: {supply: 20, mttf: 450h, mttr: 50h}
  U50: {supply: 50, mttf: 1980h, mttr: 20h}
  U76: {supply: 76, mttf: 1960h, mttr: 40h}
  U100: {supply: 100, mttf: 1200h, mttr: 50h}
  U155: {supply: 155, mttf: 960h, mttr: 40h}
  U197: {supply: 197, mttf: 950h, mttr: 50h}
  U350: {supply: 350, mttf: 1150h, mttr: 100h}
  U400: {supply: 400, mttf: 1100h, mttr: 150h}
  line-138kV: {capacity: 175, directed: false, mttr: 10h}
  line-230kV: {capacity: 500, directed: false, mttr: 11h}
  transformer: {capacity: 400, directed: false, failure_rate: 0.02/y, mttr: 768h}

nodes:
  - {id: 1, demand: 108, profile: load}
  - {id: 2, demand: 97, profile: load}
  - {id: 3, demand: 180, profile: load}
  - {id: 4, demand: 74, profile: load}
  - {id: 5, demand: 71, profile: load}
  - {id: 6, demand: 136, profile: load}
  - {id: 7, demand: 125, profile: load}
  - {id: 8, demand: 171, profile: load}
  - {id: 9, demand: 175, profile: load}
  - {id: 10, demand: 195, profile: load}
  - {id: 11}
  - {id: 12}
  - {id: 13, demand: 265, profile: load}
  - {id: 14, demand: 194, profile: load}
  - {id: 15, demand: 317, profile: load}
  - {id: 16, demand: 100, profile: load}
  - {id: 17}
  - {id: 18, demand: 333, profile: load}
  - {id: 19, demand: 181, profile: load}
  - {id: 20, demand: 128, profile: load}
  - {id: 21}
  - {id: 22}
  - {id: 23}
  - {id: 24}
  - {id: U20-1a, type: U20}
  - {id: U20-1b, type: U20}
  - {id: U76-1a, type: U76}
  - {id: U76-1b, type: U76}
  - {id: U20-2a, type: U20}
  - {id: U20-2b, type: U20}
  - {id: U76-2a, type: U76}
  - {id: U76-2b, type: U76}
  - {id: U100-7a, type: U100}
  - {id: U100-7b, type: U100}
  - {id: U100-7c, type: U100}
  - {id: U197-13a, type: U197}
  - {id: U197-13b, type: U197}
  - {id: U197-13c, type: U197}
  - {id: U12-15a, type: U12}
  - {id: U12-15b, type: U12}
  - {id: U12-15c, type: U12}
  - {id: U12-15d, type: U12}
  - {id: U12-15e, type: U12}
  - {id: U155-15a, type: U155}
  - {id: U155-16a, type: U155}
  - {id: U400-18a, type: U400}
  - {id: U400-21a, type: U400}
  - {id: U50-22a, type: U50}
  - {id: U50-22b, type: U50}
  - {id: U50-22c, type: U50}
  - {id: U50-22d, type: U50}
  - {id: U50-22e, type: U50}
  - {id: U50-22f, type: U50}
  - {id: U155-23a, type: U155}
  - {id: U155-23b, type: U155}
  - {id: U350-23a, type: U350}

edges:
  - {from: 1, to: 2, type: line-138kV, failure_rate: 0.24/y, mttr: 16h}
  - {from: 1, to: 3, type: line-138kV, failure_rate: 0.51/y}
  - {from: 1, to: 5, type: line-138kV, failure_rate: 0.33/y}
  - {from: 2, to: 4, type: line-138kV, failure_rate: 0.39/y}
  - {from: 2, to: 6, type: line-138kV, failure_rate: 0.48/y}
  - {from: 3, to: 9, type: line-138kV, failure_rate: 0.38/y}
  - {from: 3, to: 24, type: transformer}
  - {from: 4, to: 9, type: line-138kV, failure_rate: 0.36/y}
  - {from: 5, to: 10, type: line-138kV, failure_rate: 0.34/y}
  - {from: 6, to: 10, type: line-138kV, failure_rate: 0.33/y, mttr: 35h}
  - {from: 7, to: 8, type: line-138kV, failure_rate: 0.3/y}
  - {from: 8, to: 9, type: line-138kV, failure_rate: 0.44/y}
  - {from: 8, to: 10, type: line-138kV, failure_rate: 0.44/y}
  - {from: 9, to: 11, type: transformer}
  - {from: 9, to: 12, type: transformer}
  - {from: 10, to: 11, type: transformer}
  - {from: 10, to: 12, type: transformer}
  - {from: 11, to: 13, type: line-230kV, failure_rate: 0.4/y}
  - {from: 11, to: 14, type: line-230kV, failure_rate: 0.39/y}
  - {from: 12, to: 13, type: line-230kV, failure_rate: 0.4/y}
  - {from: 12, to: 23, type: line-230kV, failure_rate: 0.52/y}
  - {from: 13, to: 23, type: line-230kV, failure_rate: 0.49/y}
  - {from: 14, to: 16, type: line-230kV, failure_rate: 0.38/y}
  - {from: 15, to: 16, type: line-230kV, failure_rate: 0.33/y}
  - {from: 15, to: 21, type: line-230kV, failure_rate: 0.41/y}
  - {from: 15, to: 21, type: line-230kV, failure_rate: 0.41/y}
  - {from: 15, to: 24, type: line-230kV, failure_rate: 0.41/y}
  - {from: 16, to: 17, type: line-230kV, failure_rate: 0.35/y}
  - {from: 16, to: 19, type: line-230kV, failure_rate: 0.34/y}
  - {from: 17, to: 18, type: line-230kV, failure_rate: 0.32/y}
  - {from: 17, to: 22, type: line-230kV, failure_rate: 0.54/y}
  - {from: 18, to: 21, type: line-230kV, failure_rate: 0.35/y}
  - {from: 18, to: 21, type: line-230kV, failure_rate: 0.35/y}
  - {from: 19, to: 20, type: line-230kV, failure_rate: 0.38/y}
  - {from: 19, to: 20, type: line-230kV, failure_rate: 0.38/y}
  - {from: 20, to: 23, type: line-230kV, failure_rate: 0.34/y}
  - {from: 20, to: 23, type: line-230kV, failure_rate: 0.34/y}
  - {from: 21, to: 22, type: line-230kV, failure_rate: 0.45/y}
  # Each unit's tie to its bus
  - {from: U20-1a, to: 1}
  - {from: U20-1b, to: 1}
  - {from: U76-1a, to: 1}
  - {from: U76-1b, to: 1}
  - {from: U20-2a, to: 2}
  - {from: U20-2b, to: 2}
  - {from: U76-2a, to: 2}
  - {from: U76-2b, to: 2}
  - {from: U100-7a, to: 7}
  - {from: U100-7b, to: 7}
  - {from: U100-7c, to: 7}
  - {from: U197-13a, to: 13}
  - {from: U197-13b, to: 13}
  - {from: U197-13c, to: 13}
  - {from: U12-15a, to: 15}
  - {from: U12-15b, to: 15}
  - {from: U12-15c, to: 15}
  - {from: U12-15d, to: 15}
  - {from: U12-15e, to: 15}
  - {from: U155-15a, to: 15}
  - {from: U155-16a, to: 16}
  - {from: U400-18a, to: 18}
  - {from: U400-21a, to: 21}
  - {from: U50-22a, to: 22}
  - {from: U50-22b, to: 22}
  - {from: U50-22c, to: 22}
  - {from: U50-22d, to: 22}
  - {from: U50-22e, to: 22}
  - {from: U50-22f, to: 22}
  - {from: U155-23a, to: 23}
  - {from: U155-23b, to: 23}
  - {from: U350-23a, to: 23}
