title: "The chance that DISC wins from 20/30/50"

params:
  mix: {allc: 0.2, alld: 0.3, disc: 0.5}
sweeps:
  agents:                     # with 95 % intervals
    solver: simulate
    params: {N: [20, 50, 100], tau: {from: 0.15, to: 0.55, step: 0.1}, replicates: 200, output: summary}
  chain:                      # the Fermi chain, with each strategy's mean payoff and with their spread
    solver: fixation
    params: {N: [20, 50, 100], payoffs: [spread, mean], tau: {from: 0, to: 0.6, step: 0.02}}
  limit:                      # the replicator dynamics
    solver: destination
    params: {tau: {from: 0, to: 0.6, step: 0.004}}
  large:                      # by an approximation whose cost does not grow with N
    solver: simulate
    params: {method: counts, tau: {from: 0.25, to: 0.31, step: 0.015}, output: summary}
    cases: [{N: 100, replicates: 400}, {N: 1000, replicates: 200}, {N: 10000, replicates: 60}, {N: 100000, replicates: 16}]
  boundary:
    solver: destination
    params: {tau: {from: 0.245, to: 0.315, step: 0.0005}}

plot:
  - x: tau
    title: exact agents, and the Fermi chain
    layers:
      - {kind: line, sweep: chain, y: p_disc, color: N, style: payoffs}
      - {kind: points, sweep: agents, y: p_disc, color: N, label: agents}
      - {kind: line, sweep: limit, y: x_disc, dash: dotted, label: replicator dynamics}
  - x: tau
    title: the approximation by counts
    layers:
      - {kind: line, sweep: large, y: p_disc, color: N}
      - {kind: points, sweep: large, y: p_disc, color: N}
      - {kind: line, sweep: boundary, y: x_disc, dash: dotted, label: replicator dynamics}
