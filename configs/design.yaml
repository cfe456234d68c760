# A design question: is a third compressor worth more than a second crew, and does the
# answer depend on how reliable the compressors turn out to be? The figures are illustrative.
#   availsim run design.yaml                 what today's plant costs, and what to fix first
#   availsim sweep design.yaml -o results    the options that were asked about
#   availsim optimise design.yaml -o best    the best of many more
#   availsim size design.yaml --vary types.compressor.repair.mean --between 10h,60h --metric availability --target 96.5%
version: 3
name: Third compressor or second crew
flow_unit: MSm3/d
horizon: 10y
warmup: 60d
replications: 2000

currency: MUSD
price: 0.25 # for each MSm3 that is not delivered
discount_rate: 8%

crews:
  - {id: site, size: 1, annual_cost: 0.8}
types: # unit_cost is per MSm3/d of capacity
  compressor: {capacity: 6, mttf: 2000h, repair: "lognormal(mean=60h, sd=40h)", crew: site, unit_cost: 4, repair_cost: 0.05}
  dehydrator: {capacity: 7, mttf: 2500h, mttr: 48h, crew: site, unit_cost: 2, repair_cost: 0.02}

nodes:
  - {id: field, supply: 13}
  - {id: dehy-A, type: dehydrator}
  - {id: dehy-B, type: dehydrator}
  - {id: header}
  - {id: A, type: compressor}
  - {id: B, type: compressor}
  - {id: C, type: compressor, capacity: 0, failure_rate: 0} # not built, until a scenario says so
  - {id: terminal, demand: 12}
edges:
  - {from: field, to: dehy-A}
  - {from: field, to: dehy-B}
  - {from: dehy-A, to: header}
  - {from: dehy-B, to: header}
  - {from: header, to: A}
  - {from: header, to: B}
  - {from: header, to: C}
  - {from: A, to: terminal}
  - {from: B, to: terminal}
  - {from: C, to: terminal}
  # Room for more trains. With a count of 0 they carry and cost nothing.
  - {id: more-dehydrators, from: field, to: header, type: dehydrator, count: 0}
  - {id: more-compressors, from: header, to: terminal, type: compressor, count: 0}

# Every scenario is run at every point of the grid, and compared with the first.
sweep:
  scenarios:
    - {name: today}
    - {name: second crew, set: {crews.site.size: 2}}
    - {name: third compressor, set: {nodes.C.capacity: 6, nodes.C.failure_rate: null}} # null: back to its type's
  grid:
    types.compressor.mttf: [2000h, 1500h, 3000h]

optimise:
  choices:
    edges.more-dehydrators.count: [0, 1, 2]
    edges.more-compressors.count: [0, 1, 2]
    types.compressor.capacity: [6, 8, 12]
    crews.site.size: [1, 2, 3]
  minimise: total_cost
  subject_to: ["availability >= 99%", "capital_cost <= 150"]
