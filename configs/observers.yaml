title: "Critical gossip duration with empathy and with partial observation (b/c = 5)"

params:
  norm: [SJ, SH]
  witness: [own, shared]
sweeps:
  empathy:
    solver: threshold
    params: {empathy: {from: 0, to: 0.2, step: 0.01}}
  observe:
    solver: threshold
    params: {observe: {from: 0.05, to: 1, step: 0.05}}

plot:
  - &panel {sweep: empathy, x: empathy, y: tau_star, color: norm, style: witness, ylim: [0, 0.25]}
  - {<<: *panel, sweep: observe, x: observe}
