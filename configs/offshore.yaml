# An offshore platform with standby compression, one repair crew, a turnaround and a tank.
# Flow is counted in oil. Oil can be produced only as fast as its gas is compressed, so the
# compressors stand in its path. The figures are illustrative.
version: 3
name: Offshore platform
flow_unit: Sm3/d
horizon: 12y
warmup: 90d # lets the crew, the spares and the tank settle before measuring
replications: 4000
reruns: 11 # measure every cause of loss by paired reruns, not just the leading ten

crews:
  - {id: deck, size: 1} # repairs queue for it, first come first served
spares:
  - {id: seal, stock: 1, lead_time: 45d} # each use orders a replacement

types:
  well: {mttf: 2y, repair: "lognormal(mean=8d, sd=6d)"}
  compressor:
    capacity: 5500
    modes: # each mode has its own clock
      - {id: trip, mttf: 1500h, mttr: 8h, crew: deck}
      - {id: seal, failure: "weibull(shape=2, scale=1.5y)", mttr: 3d, delay: 12h, crew: deck, spare: seal}
      - {id: fouling, mttf: 1y, mttr: 2d, remaining: 70%, crew: deck}
  pump: {capacity: 12000, mttf: 5000h, mttr: 30h, crew: deck}

nodes:
  - {id: well-1, type: well, supply: 4200}
  - {id: well-2, type: well, supply: 3800}
  - {id: well-3, type: well, supply: 3000}
  - {id: separator, capacity: 11000, mttf: 1y, mttr: 20h, crew: deck}
  - {id: comp-A, type: compressor}
  - {id: comp-B, type: compressor}
  - {id: comp-C, type: compressor}
  - {id: tank, storage: {volume: 8000}} # Sm3; refilled from spare production
  - {id: export-pump, type: pump}
  - {id: shore, demand: 10000}

edges:
  - {from: well-1, to: separator}
  - {from: well-2, to: separator}
  - {from: well-3, to: separator}
  - {from: separator, to: comp-A}
  - {from: separator, to: comp-B}
  - {from: separator, to: comp-C}
  - {from: comp-A, to: tank}
  - {from: comp-B, to: tank}
  - {from: comp-C, to: tank}
  - {from: tank, to: export-pump}
  - {id: pipeline, from: export-pump, to: shore, failure_rate: 0.02/y, mttr: 20d}

standby: # two of the three run; the other neither carries flow nor ages
  - {id: compression, members: [comp-A, comp-B, comp-C], duty: 2, switch_time: 2h, start_failure: 3%}

groups: # one cause that stops several components
  - {id: power-loss, members: [comp-A, comp-B, comp-C, export-pump], failure_rate: 1.5/y, mttr: 6h}

maintenance:
  - {id: turnaround, members: [separator, comp-A, comp-B, comp-C], first: 2.5y, every: 3y, duration: 14d, renews: true}
