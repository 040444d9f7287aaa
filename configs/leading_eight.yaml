title: "Critical gossip duration and cooperation rate of the leading eight (b/c = 5)"

params:
  norm: [L1, L2, L3, L4, L5, L6, L7, L8]
sweeps:
  threshold:                  # against ALLC and ALLD, and against every other action rule
    solver: threshold
    params: {against: [both, all]}
  theory:
    solver: stability
    params: {tau: {from: 0.02, to: 5, num: 46, scale: log}, against: all}
  agents:
    solver: measure
    params: {tau: [0.4, 2], N: 200, burn_in: 300, generations: 3000}

plot:
  - {sweep: threshold, kind: points, x: norm, y: tau_star, color: against}
  - &cooperation
    where: {norm: [L1, L2, L3, L4]}
    x: tau
    y: cooperation
    color: norm
    xscale: log
    ylim: [0, 1]
    layers: [{sweep: theory}, {sweep: agents, kind: points, label: agent-based simulation}]
  - {<<: *cooperation, where: {norm: [L5, L6, L7, L8]}}
