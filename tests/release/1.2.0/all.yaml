title: Small results for types, ways of observing, users' rules and counts
x-mix: &mix [0.2, 0.3, 0.5]
x-run: &run {generations: 20, burn_in: 5, seed: 3}
x-rivals: &rivals [SJ, L7, ALLD]
x-traits: &traits
  honest: {circle: town}
  liar: {act: ALLD, slander: 0.5, boast: 1, speak: 2}
  kind: {norm: SS, flatter: 0.25, listen: 0.5, noise: 0.5, beta: 1, circle: town}
x-observing: &observing
  - {witness: shared}
  - {observe: 0.5}
  - {misperceive: 0.05}
  - {empathy: 0.3}
  - {looks: 3, forgive: 1}
  - {slip: 0.02}
  - {witness: shared, observe: 0.9, misperceive: 0.05, empathy: 0.2, slip: 0.01}
x-customs: &customs
  - {mixing: 1}
  - {mixing: 0.2, listen_cost: 0.05, speak_cost: 0.1, self_reports: false}
sweeps:
  stability_rivals: {solver: stability, params: {types: *rivals, tau: [0, 0.4], N: 20}}
  stability_traits: {solver: stability, params: {types: *traits, tau: 0.4, N: 20}, cases: *customs}
  threshold_types: {solver: threshold, params: {types: {DISC: {}, liar: {act: ALLD, boast: 1}}, N: 20}}
  equilibrium_traits: {solver: equilibrium, params: {types: *traits, tau: 0.4, N: 20, mix: *mix}, cases: *customs}
  views_types: {solver: views, params: {types: *traits, tau: 0.4, N: 20, mix: *mix}}
  replicator_types: {solver: replicator, params: {types: *rivals, tau: 0.4, N: 20, mix: *mix, eta: [0, 1]}}
  fixation_types: {solver: fixation, params: {types: *rivals, tau: 0.4, N: 10, mix: *mix, payoffs: [mean, spread]}}
  measure_rivals: {solver: measure, params: {<<: *run, types: [SJ, L1, ALLD], tau: [0.1, 2], N: 10, mix: *mix, method: [auto, events]}}
  measure_traits: {solver: measure, params: {<<: *run, types: *traits, tau: 0.4, N: 10, mix: *mix, method: [auto, events]}, cases: *customs}
  measure_traits_society: {solver: measure, params: {<<: *run, types: {a: {}, b: {slander: 0.5}}, tau: 0.4, N: 10, mix: [0.8, 0.2]}, cases: [{groups: 2, mixing: 0.1}, {network: ring}]}
  runs_types: {solver: simulate, params: {<<: *run, types: *rivals, tau: 2, N: 10, mix: *mix, mutation: [0, 0.01], replicates: 2}}
  stability_observing: {solver: stability, params: {norm: [SJ, L5], tau: [0, 0.4]}, cases: *observing}
  threshold_observing: {solver: threshold, cases: [{empathy: 0.1}, {observe: 0.5}, {looks: 2}]}
  equilibrium_observing: {solver: equilibrium, params: {tau: 0.4, mix: *mix, initial_views: 1}, cases: *observing}
  measure_observing: {solver: measure, params: {<<: *run, norm: [SJ, L1], tau: [0.1, 2], N: 10, mix: *mix, method: [auto, events]}, cases: *observing}
  runs_observing: {solver: simulate, params: {<<: *run, tau: 2, N: 10, mix: *mix, initial_views: 1}, cases: *observing}
  stability_by_share: {solver: stability, params: {hearing: {name: stubborn, heed: [0.5, 1]}, tau: 0.4, N: 20, noise: [0, 1]}}
  fixation_by_share: {solver: fixation, params: {hearing: stubborn, tau: 1, N: 10, mix: *mix, payoffs: [mean, spread]}}
  measure_by_share: {solver: measure, params: {<<: *run, hearing: stubborn, tau: [0.1, 4], N: 10, mix: *mix, method: [auto, events]}}
  measure_by_views: {solver: measure, params: {<<: *run, hearing: {name: wary, trust: [0, 0.25]}, tau: 0.4, N: 10, mix: *mix}}
  measure_counts: {solver: measure, params: {<<: *run, method: counts, N: [30, 1000], mix: *mix}, cases: [{tau: 0.4, noise: [0, 1]}, {consult: 0.7}]}
  runs_counts: {solver: simulate, params: {<<: *run, method: counts, tau: 0.4, N: 100, mix: *mix, mutation: [0, 0.001], replicates: 2}}
