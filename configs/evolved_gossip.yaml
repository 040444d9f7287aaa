title: "The evolved rate of speaking is below the optimal one, and falls as N grows"

variables: {rate: [0.05, 0.2, 0.5, 1, 2, 4, 8, 16]}
params:
  tau: 0.4
  speak_cost: 0.05
  N: [30, 50, 100, 200, 300, 500, 1000]
  types:
    resident: {speak: rate}
    mutant: {speak: 1.001 * rate}
sweeps:
  evolved:
    solver: stability
    find: {vary: rate, last: lambda_mutant > 0}
  optimal:
    solver: equilibrium
    find: {vary: rate, max: payoff_resident}

plot:
  - &rates
    x: N
    y: rate
    xscale: log
    ylabel: rate of speaking
    ylim: [0, 6]
    layers:
      - {sweep: optimal, label: optimal, dash: solid}
      - {sweep: evolved, label: evolved, dash: dotted}
  - {<<: *rates, y: cooperation, ylabel: cooperation rate, ylim: [0, 1]}
