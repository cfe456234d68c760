version: 2
name: Stored in format 2
horizon: 60d
warmup: 0
start: new
replications: 40
seed: 1
period: 1y
age_when_stopped: true
sharing: proportional
reruns: 10
nodes:
  - {id: well, supply: 12}
  - {id: town, demand: 6, region: east, customers: 100}
  - {id: mill, demand: 4, region: west}
edges:
  - {id: pump, count: 2, from: well, to: town, capacity: 6, mttf: 10d, mttr: 1d, crew: site, ramp_up: 2h, system: pumps}
  - {id: spur, from: town, to: mill, failure: 'weibull(shape=1.5, scale=30d)', mttr: 12h}
crews:
  - {id: site}
sweep:
  grid: {crews.site.size: [1, 2]}
