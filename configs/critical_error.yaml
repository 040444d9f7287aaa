title: "The greatest assessment error at which all-DISC resists ALLD"

solver: stability
params:
  norm: [SJ, SS, SH, L1, L2, L4, L5, L7, L8]
  tau: [{from: 0.1, to: 0.5, step: 0.025}, {from: 0.6, to: 2, step: 0.1}]
  against: ALLD
  ua: [0.001, 0.01, {from: 0.05, to: 0.5, step: 0.05}]
find: {vary: ua, last: stable}

plot:
  - &critical
    title: the paper's norms
    where: {norm: [SJ, SS, SH]}
    x: tau
    y: ua
    color: norm
    dash: solid
    ylim: [0, 0.45]
    ylabel: critical assessment error
  - {<<: *critical, title: the rest of the leading eight, where: {norm: [L1, L2, L4, L5, L7, L8]}}
