title: "Fig. S7: errors and the gossip needed to resist ALLD, by norm (b/c = 3)"

params: {against: ALLD, bc: 3, norm: [SS, SJ, SH]}
sweeps:
  execution:
    solver: threshold
    params: {ua: &few [0.02, 0.12, 0.22], ue: &all {from: 0, to: 0.5, step: 0.005}}
    plot: {x: ue, y: tau_star, color: ua, facet: norm, ylim: [0, 2]}
  assessment:
    solver: threshold
    params: {ue: *few, ua: *all}
    plot: {x: ua, y: tau_star, color: ue, facet: norm, ylim: [0, 2]}
