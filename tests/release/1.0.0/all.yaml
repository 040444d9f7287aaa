title: One small result of every solver
x-mix: &mix [0.2, 0.3, 0.5]
sweeps:
  threshold: {solver: threshold, params: {norm: [SJ, SS, SH, SC], noise: [0, 2], beta: 0.5, closure: [figures, agents]}}
  stability: {solver: stability, params: {p: [0, 0.5], q: 0.75, tau: [0, 0.4, inf], mu: [0, 0.5], N: [50, inf]}}
  equilibrium: {solver: equilibrium, params: {consult: [0.3, 1], mix: {grid: 2}, ua: [0, 0.05]}}
  equivalence: {solver: equivalence, params: {tau: [0, 0.4, inf], N: [10, inf]}}
  relaxation: {solver: relaxation, params: {tau: 0.4, noise: 1, mix: *mix, t: [0, 1, 30]}}
  replicator: {solver: replicator, params: {norm: [SJ, SS], tau: 0.4, mix: *mix, eta: [0, 3, 300]}}
  rest_points: {solver: rest_points, params: {norm: [SJ, SS, SH, SC], tau: [0, 0.4]}}
  destination: {solver: destination, params: {norm: [SJ, SS, SC], tau: 0.4, mix: {grid: 4}}}
  fixation: {solver: fixation, params: {N: 30, tau: [0.2, 1], omega: [0, 1], mix: [*mix, [0, 0.5, 0.5]]}}
  runs:
    solver: simulate
    params: {N: 20, mix: *mix, replicates: 2, seed: 7}
    cases: &engines
      - {tau: [0, 0.2, 1], noise: [0, 1], beta: 0.5, process: [moran, wright_fisher], method: [auto, events]}
      - {tau: inf, norm: SS, method: [auto, events]}
      - {consult: 0.6, p: 0.25, q: 0.5, method: [auto, events]}
  long: {solver: simulate, params: {N: [4, 9], tau: 0.4, mix: [*mix, [0, 0, 1]], mutation: [0, 0.01], generations: 9000, burn_in: [0, 5000]}}
  summary: {solver: simulate, params: {N: [4, 12], tau: 1.5, mix: *mix, replicates: 60, output: summary}}
  trajectory: {solver: simulate, params: {N: 16, tau: 1, mix: *mix, replicates: 2, output: trajectory, record_every: 25}}
  measure: {solver: measure, params: {N: 37, mix: *mix, generations: 40, burn_in: 5}, cases: *engines}
  large:
    solver: measure
    params: {mix: *mix, generations: 4, burn_in: 1, noise: [0, 2]}
    cases:
      - {N: [255, 256, 300, 513, 1000, 1100, 2100], tau: 0.4}
      - {N: [100, 300], tau: 0.01, process: [moran, wright_fisher]}
      - {N: 5, tau: 3, generations: 9001}
