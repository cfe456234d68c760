# A design question: is a third compressor worth more than a second crew, and does the
# answer depend on how reliable the compressors turn out to be? The figures are illustrative.
#   availsim sweep design.yaml -o results
version: 2
name: Third compressor or second crew
flow_unit: MSm3/d
horizon: 10y
warmup: 60d
replications: 2000

crews:
  - {id: site, size: 1}
types:
  compressor: {capacity: 6, mttf: 2000h, repair: "lognormal(mean=60h, sd=40h)", crew: site}
  dehydrator: {capacity: 7, mttf: 2500h, mttr: 48h, crew: site}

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

# Every scenario is run at every point of the grid, and compared with the first.
sweep:
  scenarios:
    - {name: today}
    - {name: second crew, set: {crews.site.size: 2}}
    - {name: third compressor, set: {nodes.C.capacity: 6, nodes.C.failure_rate: null}} # null: back to its type's
  grid:
    types.compressor.mttf: [2000h, 1500h, 3000h]
