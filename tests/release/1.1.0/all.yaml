title: One small result of every solver under every theory
x-mix: &mix [0.2, 0.3, 0.5]
x-societies: &societies
  - {groups: 70/30, mixing: 0.05, noise: 1, beta_in: 1, beta_out: -1}
  - {groups: 3, mixing: 0.1, N: 30}
  - {network: {file: village.csv, groups: wards.csv}, noise: 0.5, beta_in: 0.5, beta_out: 0}
  - {network: {file: village.csv, directed: true}}
  - {network: small_world, N: 12, network_seed: 3}
  - {network: [village.graphml, village.gml, village.gexf, village.net]}
  - {network: {file: village.graphml, groups: old}}
  - {network: {file: village.gml, groups: age}}
  - {network: {file: village.gexf, groups: age}}
  - {network: {file: village.net, groups: ward}}
x-norms: &norms
  - {norm: [L1, L2, L5, L6, L8], noise: [0, 0.5]}
  - {judge: GBBGGBBB, act: DCDD}
x-sources: &sources
  - {sources: [1, 3]}
  - {sources: 3, quorum: [0.5, 1]}
sweeps:
  threshold: {solver: threshold, params: {norm: [SJ, SS, SH, SC], noise: [0, 2], beta: 0.5, closure: [figures, agents]}}
  threshold_society: {solver: threshold, cases: *societies}
  threshold_norms: {solver: threshold, params: {against: [both, all]}, cases: *norms}
  threshold_sources: {solver: threshold, cases: *sources}
  stability: {solver: stability, params: {p: [0, 0.5], q: 0.75, tau: [0, 0.4, inf], mu: [0, 0.5], N: [50, inf]}}
  stability_society: {solver: stability, params: {tau: [0, 0.4, inf]}, cases: *societies}
  stability_norms: {solver: stability, params: {tau: [0, 0.4, inf], against: [both, all]}, cases: *norms}
  stability_sources: {solver: stability, params: {consult: [0.3, 0.7]}, cases: *sources}
  equilibrium: {solver: equilibrium, params: {consult: [0.3, 1], mix: {grid: 2}, ua: [0, 0.05]}}
  equilibrium_society: {solver: equilibrium, params: {tau: 0.4, mix: *mix}, cases: *societies}
  equilibrium_norms: {solver: equilibrium, params: {tau: [0, 0.4], mix: *mix}, cases: *norms}
  equilibrium_sources: {solver: equilibrium, params: {consult: 0.7, mix: *mix}, cases: *sources}
  invaders: {solver: invaders, params: {norm: [SJ, L2], tau: [0, 0.4]}}
  invaders_sources: {solver: invaders, params: {consult: 0.7, sources: 3, quorum: [none, 0.5]}}
  views: {solver: views, params: {tau: 0.4, mix: *mix}, cases: [{groups: 70/30, mixing: 0.05}, {network: village.csv}]}
  positions: {solver: positions, params: {tau: 0.4}, cases: *societies}
  equivalence: {solver: equivalence, params: {tau: [0, 0.4, inf], N: [10, inf]}}
  relaxation: {solver: relaxation, params: {tau: 0.4, noise: 1, mix: *mix, t: [0, 1, 30]}}
  replicator: {solver: replicator, params: {norm: [SJ, L3], tau: 0.4, mix: *mix, eta: [0, 3, 300]}}
  rest_points: {solver: rest_points, params: {norm: [SJ, SS, SH, SC], tau: 0.4}}
  destination: {solver: destination, params: {norm: [SJ, SS], tau: 0.4, mix: {grid: 3}}}
  fixation: {solver: fixation, params: {N: 20, tau: [0.2, 1], noise: [0, 1], payoffs: [mean, spread], mix: *mix}}
  runs_society: {solver: simulate, params: {tau: 0.4, mix: *mix, generations: 30, burn_in: 5, seed: 7}, cases: *societies}
  summary: {solver: simulate, params: {N: 8, norm: [SJ, L2], tau: 2, mix: *mix, replicates: 20, output: summary}}
  trajectory: {solver: simulate, params: {N: 8, norm: L7, tau: 2, mix: *mix, output: trajectory, record_every: 25}}
  measure_society: {solver: measure, params: {tau: 0.4, mix: *mix, generations: 20, burn_in: 5, method: [auto, events]}, cases: *societies}
  measure_norms: {solver: measure, params: {N: 20, tau: 1, mix: *mix, generations: 20, burn_in: 5, method: [auto, events]}, cases: *norms}
  measure_sources: {solver: measure, params: {N: 20, consult: 0.7, mix: *mix, generations: 20, burn_in: 5}, cases: *sources}
  image: {solver: image, params: {N: 5, tau: 3, mix: *mix, generations: 20}}
