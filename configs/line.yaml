# A production line of four machines, with a buffer between each two. The floor has room for 60 parts in all.
# The figures are illustrative. Try:
#   availsim run line.yaml
#   availsim optimise line.yaml
version: 3
name: Production line
flow_unit: parts/h
horizon: 1y
warmup: 30d
replications: 400
store_order: downstream # buffers feed each other

nodes: # a unit_cost of 1 makes capital_cost count the places
  - {id: stock, supply: 2}
  - {id: cut, storage: {volume: 20, initial: 50%, unit_cost: 1}}
  - {id: welded, storage: {volume: 20, initial: 50%, unit_cost: 1}}
  - {id: painted, storage: {volume: 20, initial: 50%, unit_cost: 1}}
  - {id: dispatch, demand: 1}
edges:
  - {id: saw, from: stock, to: cut, capacity: 1.2, mttf: 200h, mttr: 5h}
  - {id: welder, from: cut, to: welded, capacity: 1.05, mttf: 80h, mttr: 12h}
  - {id: booth, from: welded, to: painted, capacity: 1.1, mttf: 150h, mttr: 10h}
  - {id: packer, from: painted, to: dispatch, capacity: 1, mttf: 300h, mttr: 4h}

optimise:
  maximise: availability
  subject_to: [capital_cost <= 60]
  choices:
    nodes.cut.storage.volume: [0, 10, 20, 30, 40]
    nodes.welded.storage.volume: [0, 10, 20, 30, 40]
    nodes.painted.storage.volume: [0, 10, 20, 30, 40]
