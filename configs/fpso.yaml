# A floating production, storage and offloading unit (FPSO), from the wells to the cargo tanks.
# Flow is counted in oil, so gas compression is rated by the oil that it allows. Offloading is left out.
# The figures are illustrative: they describe no real unit. Try:
#   availsim run fpso.yaml -o results
#   availsim run fpso.yaml --set spares.bundle.stock=1
version: 3
name: FPSO
flow_unit: Sm3/d
start_date: 2030-01-01
horizon: 10y
warmup: 90d
period: year
replications: 500

profiles: # the share of each month, from January, in which the sea lets a vessel work
  sea: {step: 1mo, values: [0.3, 0.35, 0.5, 0.7, 0.9, 1, 1, 0.95, 0.8, 0.6, 0.4, 0.3]}

crews:
  - {id: topsides, size: 2}
  - {id: vessel, profile: sea} # its jobs take longer in winter
spares:
  - {id: bundle, stock: 0, lead_time: 30d} # a compressor's rotor and seals, ordered when one fails

types:
  well:
    system: Subsea
    supply: 4000
    mttf: 8y
    delay: 10d # to bring the vessel
    mttr: 5d
    crew: vessel
    ramp_up: {duration: 1d, remaining: 50%} # a well is opened slowly after any stop
  generator:
    system: Power
    modes:
      - {id: trip, mttf: 2000h, mttr: 10h, crew: topsides, repair_priority: 0} # power is mended first
      - {id: hot-section, failure: "weibull(shape=3, scale=4y)", mttr: 12d, crew: topsides}
      # This strikes a unit that waits, and shows only in a test or when the unit is called on.
      - {id: starter, mttf: 1y, mttr: 1d, crew: topsides, while: standby, hidden: true}
  compressor:
    system: Gas compression
    capacity: 9000
    ramp_up: {duration: 3h, remaining: 0} # to purge and pressurise
    modes:
      - {id: trip, mttf: 1500h, mttr: 6h, crew: topsides, while: running}
      # It has run for a year already, and a repair takes away only part of its wear.
      - {id: rotor, failure: "weibull(shape=2.5, scale=6y)", age: 1y, restores: 70%, mttr: 5d, crew: topsides, spare: bundle}
  oil-pump: # a leaking pump runs on at a lower rate until the crew opens it
    {system: Oil, capacity: 9000, mttf: 1y, delay: 2d, mttr: 1d, crew: topsides, remaining: 80%, remaining_in_repair: 0}
  seawater-pump: {system: Cooling, mttf: 9000h, mttr: 3d, crew: topsides}

nodes:
  - {id: well, type: well, at: manifold, count: 4}
  - {id: manifold}
  - {id: separator, system: Oil, capacity: 16000, mttf: 1y, mttr: 16h, crew: topsides}
  - {id: comp-A, type: compressor}
  - {id: comp-B, type: compressor}
  - {id: dehydration, system: Gas compression, capacity: 16000, mttf: 2y, mttr: 1d, crew: topsides}
  - {id: pump-A, type: oil-pump}
  - {id: pump-B, type: oil-pump}
  - {id: cargo, demand: 15000}
  # Utilities carry no oil, so they have no edges. They act through the needs below.
  - {id: gen-A, type: generator}
  - {id: gen-B, type: generator}
  - {id: gen-C, type: generator}
  - {id: seawater-A, type: seawater-pump}
  - {id: seawater-B, type: seawater-pump}

edges:
  - {id: riser, from: manifold, to: separator, system: Subsea, failure_rate: 0.02/y, delay: 10d, mttr: 15d, crew: vessel}
  - {from: separator, to: comp-A}
  - {from: separator, to: comp-B}
  - {from: comp-A, to: dehydration}
  - {from: comp-B, to: dehydration}
  - {from: dehydration, to: pump-A}
  - {from: dehydration, to: pump-B}
  - {from: pump-A, to: cargo}
  - {from: pump-B, to: cargo}

standby:
  - {id: generation, members: [gen-A, gen-B, gen-C], duty: 2, switch_time: 30min}
  - {id: seawater, members: [seawater-A, seawater-B], switch_time: 10min}

needs: # one generator carries the plant with one compressor; the second compressor takes another
  - {id: power, of: [gen-A, gen-B, gen-C], at_least: 1, members: [well, separator, comp-A, pump-A, pump-B]}
  - {id: full-power, of: [gen-A, gen-B, gen-C], at_least: 2, members: [comp-B]}
  - {id: cooling, of: [seawater-A, seawater-B], at_least: 1, members: [comp-A, comp-B]}

groups:
  - {id: shutdown, system: Safety, members: [well, separator, comp-A, comp-B], failure_rate: 3/y, mttr: 5h} # spurious

maintenance:
  - {id: start-test, members: [gen-A, gen-B, gen-C], every: month, duration: 0, inspects: true}
  - {id: overhaul, system: Power, members: [gen-A, gen-B, gen-C], first: 2031-05-01, every: 2y, duration: 10d, stagger: 3w, renews: true}
  - {id: turnaround, system: Turnaround, members: [well, separator, comp-A, comp-B], first: 2033-07-01, every: 4y, duration: 18d, renews: true}
