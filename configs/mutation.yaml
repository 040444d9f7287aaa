title: "In agent-based simulations, cooperation survives rare mutation if gossip is long (N = 50)"

solver: simulate
params:
  N: 50
  mix: 33/33/34
  tau: [0.3, 0.6, 1.5]
  mutation: [0.002, 0.003, 0.005, 0.01, 0.02, 0.05]
  generations: 40000
  replicates: 10
  output: summary

plot:
  - &panel {x: mutation, y: cooperation, color: tau, xscale: log, ylim: [0, 1],
            layers: [{kind: line}, {kind: points}]}
  - {<<: *panel, y: share_disc}
