title: "Fixation probability of DISC, from 20% ALLC, 30% ALLD and 50% DISC"

params:
  mix: {allc: 0.2, alld: 0.3, disc: 0.5}
sweeps:
  agents:                     # agent-based simulations, with 95% intervals
    solver: simulate
    params: {N: [20, 50, 100], tau: {from: 0.15, to: 0.55, step: 0.1}, replicates: 200, output: summary}
  chain:                      # the pairwise comparison process, with and without payoff variation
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
  colors: {20: "#0072B2", 50: "#E69F00", 100: black, 1000: "#009E73", 10000: "#CC79A7", 100000: "#56B4E9"}
  panels:
    - x: tau
      title: pairwise comparison process
      layers:
        - {kind: line, sweep: chain, y: p_disc, color: N, style: payoffs}
        - {kind: points, sweep: agents, y: p_disc, color: N, label: agent-based simulation}
        - {kind: line, sweep: limit, y: x_disc, dash: dotted, label: replicator dynamics}
    - x: tau
      title: approximate simulation of large populations
      layers:
        - {kind: points, sweep: large, y: p_disc, color: N}
        - {kind: line, sweep: boundary, y: x_disc, dash: dotted, label: replicator dynamics}
