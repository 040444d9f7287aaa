title: "Fig. S2: the norm and the gossip needed to resist ALLD"

solver: threshold
params:
  against: ALLD
  bc: {from: 1, to: 7, step: 0.02}
cases:                        # each case is crossed with the params
  - {norm: [SS, SJ, SH]}
  - {p: [0, 0.5, 1], q: 1}    # p, q: the chances that helping and refusing the bad count as good
  - {p: 0, q: [0, 0.5]}
  - {p: 0.75, q: [0, 0.5, 1]}

plot:
  - &panel {x: bc, y: tau_star, ylim: [0, 1.2], color: norm, where: {norm: [SS, SJ, SH]}}
  - {<<: *panel, title: q = 1, color: p, where: {norm: custom, q: 1, p: [0, 0.5, 1]}}
  - {<<: *panel, title: p = 0, color: q, where: {norm: custom, p: 0}}
  - {<<: *panel, title: p = 0.75, color: q, where: {norm: custom, p: 0.75}}
