# A gas field: five wells feed two process trains, which export through one trunk line.
# The figures are illustrative. Try:
#   availsim check gas.yaml
#   availsim run gas.yaml -o results
#   availsim run gas.yaml --set types.compressor.repair.mean=24h
version: 3
name: Gas production network
flow_unit: MSm3/d # volumes are then in MSm3
horizon: 20y # the time measured in each replication
replications: 10000
seed: 1

# A type gives defaults to the nodes and edges that name it.
# mttf and mttr are the means of exponential times; failure and repair take any law.
types:
  well: {mttf: 1.5y, repair: "lognormal(mean=6d, sd=5d)"}
  flowline: {failure_rate: 0.05/y, mttr: 10d}
  separator: {capacity: 12, mttf: 2y, mttr: 18h}
  dehydrator: {capacity: 12, failure: "weibull(shape=1.5, scale=1y)", mttr: 24h}
  compressor: {capacity: 11, mttf: 4000h, repair: {dist: lognormal, mean: 36h, sd: 24h}}

nodes:
  - {id: well-1, type: well, supply: 5.5}
  - {id: well-2, type: well, supply: 5}
  - {id: well-3, type: well, supply: 4.5}
  - {id: well-4, type: well, supply: 4}
  - {id: well-5, type: well, supply: 3.5}
  - {id: north}
  - {id: south}
  - {id: sep-A, type: separator}
  - {id: sep-B, type: separator}
  - {id: dehy-A, type: dehydrator}
  - {id: dehy-B, type: dehydrator}
  - {id: comp-A, type: compressor}
  - {id: comp-B, type: compressor, mttf: 3000h} # a row's own fields win over its type's
  - {id: header}
  - {id: terminal, demand: 20}

# An edge with no capacity is unlimited, and one with no failure field never fails.
edges:
  - {from: well-1, to: north, type: flowline}
  - {from: well-2, to: north, type: flowline}
  - {from: well-3, to: south, type: flowline}
  - {from: well-4, to: south, type: flowline}
  - {from: well-5, to: south, type: flowline}
  - {id: crossover, from: north, to: south, capacity: 6, directed: false}
  - {from: north, to: sep-A}
  - {from: south, to: sep-B}
  - {from: sep-A, to: dehy-A}
  - {from: sep-B, to: dehy-B}
  - {from: dehy-A, to: comp-A}
  - {from: dehy-B, to: comp-B}
  - {from: comp-A, to: header}
  - {from: comp-B, to: header}
  - {id: trunk, from: header, to: terminal, capacity: 24, failure_rate: 0.04/y, repair: "triangular(min=5d, mode=12d, max=30d)"}
