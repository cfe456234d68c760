# A metro fibre ring with one chord. Some spans share a duct, so one digger cuts them together.
# The figures are illustrative. Losses are rare, so also try:
#   availsim steady telecom.yaml
version: 3
name: Metro ring
flow_unit: Gbit/s
horizon: 10y
start: steady # begin in the long-run state, not with everything new
replications: 50000
sharing: proportional # results for each site

types:
  router: {failure_rate: 4000 FIT, mttr: 4h}
  span: {capacity: 100, directed: false, failure_rate: 0.3/y, repair: "lognormal(mean=10h, sd=6h)"}

nodes: # x and y only place the nodes in the report's drawing
  - {id: core-west, type: router, supply: 200, x: 0, y: 1}
  - {id: core-east, type: router, supply: 200, x: 6, y: 1}
  - {id: hospital, type: router, demand: 10, priority: 1, x: 2, y: 2}
  - {id: campus, type: router, demand: 45, priority: 2, x: 4, y: 2}
  - {id: harbour, type: router, demand: 25, priority: 2, x: 4.5, y: 0}
  - {id: old-town, type: router, demand: 40, priority: 2, x: 3, y: -0.4}
  - {id: suburb, type: router, demand: 50, priority: 2, x: 1.5, y: 0}

edges:
  - {id: n1, from: core-west, to: hospital, type: span}
  - {id: n2, from: hospital, to: campus, type: span}
  - {id: n3, from: campus, to: core-east, type: span}
  - {id: s1, from: core-east, to: harbour, type: span}
  - {id: s2, from: harbour, to: old-town, type: span}
  - {id: s3, from: old-town, to: suburb, type: span}
  - {id: s4, from: suburb, to: core-west, type: span}
  - {id: chord, from: campus, to: old-town, type: span, capacity: 40}

groups:
  - {id: west-duct, members: [n1, s4], failure_rate: 0.05/y, mttr: 14h}
  - {id: river-duct, members: [s2, chord], failure_rate: 0.08/y, mttr: 20h}
