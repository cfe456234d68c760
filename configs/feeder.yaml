# The four 11 kV feeders at bus 2 of the Roy Billinton Test System, with fuses, switches and ties (its case A).
# The figures are from R. N. Allan, R. Billinton, I. Sjarief, L. Goel and K. S. So, "A reliability test system for
# educational purposes: basic distribution system data and results", IEEE Transactions on Power Systems 6(2), 1991.
# It gives a SAIFI of 0.248, a SAIDI of 3.61 h, and 37.75 MWh not supplied a year. Try:
#   availsim run feeder.yaml -o results
#   availsim flow feeder.yaml --fail L4
version: 3
name: RBTS bus 2
flow_unit: MW
horizon: 100y
replications: 1000
sharing: proportional
switch_time: 1h # to isolate a fault, and close a tie

types:
  head: {failure_rate: 0.065/km/y, repair: fixed(5h), breaker: from} # the first section of a feeder
  main: {failure_rate: 0.065/km/y, repair: fixed(5h), switch: from}
  lateral: {failure_rate: 0.065/km/y, repair: fixed(5h), breaker: from} # a fuse
  tie: {normally_open: true}
  transformer: {failure_rate: 0.015/y, repair: fixed(200h)}

nodes:
  - {id: bus2, supply: unlimited}
  - {file: feeder-points.csv}
edges: {file: feeder-sections.csv, defaults: {directed: false}}
