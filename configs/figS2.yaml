title: "Fig. S2: the norm and the gossip needed to resist ALLD"

params:
  against: ALLD
  bc: {from: 1, to: 7, step: 0.02}
sweeps:
  named:
    solver: threshold
    params: {norm: [SS, SJ, SH]}
  family:                     # p, q: the probabilities that cooperating with, and defecting against,
                              # a bad recipient is assessed as good
    solver: threshold
    params: {p: [0, 0.5, 0.75, 1], q: [0, 0.5, 1]}

plot:
  - &panel {sweep: named, x: bc, y: tau_star, color: norm, ylim: [0, 1.2]}
  - {<<: *panel, sweep: family, title: q = 1, color: p, where: {q: 1, p: [0, 0.5, 1]}}
  - {<<: *panel, sweep: family, title: p = 0, color: q, where: {p: 0}}
  - {<<: *panel, sweep: family, title: p = 0.75, color: q, where: {p: 0.75}, xlim: [0.95, 2]}
