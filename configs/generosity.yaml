title: "Generosity and the critical gossip duration (b/c = 5)"

params:
  norm: [SJ, SS, SH]
sweeps:
  assessment:
    solver: threshold
    params: {generous_assessment: {from: 0, to: 0.7, step: 0.005}}
  action:
    solver: threshold
    params: {generous_action: {from: 0, to: 0.7, step: 0.01}}

plot:
  - &panel {sweep: assessment, x: generous_assessment, y: tau_star, color: norm, ylim: [0, 2]}
  - {<<: *panel, sweep: action, x: generous_action}
