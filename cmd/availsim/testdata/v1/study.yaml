version: 1
name: Every feature
flow_unit: m3/d
horizon: 2y
warmup: 30d
period: 6mo
replications: 40
seed: 7
age_when_stopped: false
profiles:
  season: {step: 3mo, values: [1, 80%, 0.6, 0.9]}
crews: [{id: day, size: 1}]
spares: [{id: seal, stock: 1, lead_time: "uniform(min=10d, max=30d)"}]
types:
  pump:
    capacity: 60
    modes:
      - {id: trip, failure_rate: 6/y, repair: "gamma(shape=2, mean=20h)", crew: day}
      - {id: seal, failure: {dist: weibull, shape: 2, scale: 1y}, repair: "normal(3d, 1d)", delay: 4h, spare: seal, remaining: 50%}
nodes:
  - {id: well, supply: 130, mtbf: 1y, repair: "empirical(values=[1d, 2d, 6d])"}
  - {id: A, type: pump}
  - {id: B, type: pump}
  - {id: C, type: pump}
  - {id: tank, storage: {volume: 50, initial: 0.5, fill_rate: 20, draw_rate: 100}}
  - {id: clinic, demand: 20.5}
  - {id: town, demand: 90, priority: 2, profile: season}
edges: {file: pipes.csv, columns: {capacity: Rating}, defaults: {directed: true}}
groups: [{id: storm, members: [A, B], failure_rate: 100000 FIT, repair: "triangular(1h, 5h, 2d)"}]
standby: [{id: pumps, members: [A, B, C], duty: 2, switch_time: 1h, start_failure: 5%}]
maintenance: [{id: overhaul, members: [A], first: 100d, every: 1y, duration: "lognormal(mean=5d, sd=1d)", renews: true}]
sweep:
  scenarios: [{name: today}, {name: two crews, set: {crews.day.size: 2}}]
  grid: {nodes.tank.storage.volume: [80]}
  sample: {count: 2, vary: {nodes.well.mtbf: "uniform(min=0.5y, max=2y)"}}
