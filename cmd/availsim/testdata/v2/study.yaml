version: 2
name: Stored in format 2
horizon: 60d
replications: 40
sharing: proportional
crews: [{id: site}]
nodes:
  - {id: well, supply: 12}
  - {id: town, demand: 6, region: east, customers: 100}
  - {id: mill, demand: 4, region: west}
edges:
  - {id: pump, count: 2, from: well, to: town, capacity: 6, mttf: 10d, mttr: 1d, crew: site, ramp_up: 2h, system: pumps}
  - {id: spur, from: town, to: mill, failure: "weibull(shape=1.5, scale=30d)", mttr: 12h}
sweep:
  grid: {crews.site.size: [1, 2]}
