title: "Fig. S3: under Stern Judging, either kind of error raises τ* (b/c = 5)"

sweeps:
  execution:
    solver: threshold
    params: {ua: &few [0.02, 0.12, 0.22], ue: &all {from: 0, to: 0.5, step: 0.0025}}
    plot: {x: ue, y: tau_star, color: ua, ylim: [0, 2]}       # a sweep can have its own plot
  assessment:
    solver: threshold
    params: {ue: *few, ua: *all}
    plot: {x: ua, y: tau_star, color: ue, ylim: [0, 2]}
