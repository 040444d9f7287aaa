title: "The leading eight in two groups of 10 (b/c = 3, assessment error 0.15)"

solver: threshold
params:
  types: [DISC, ALLC, ALLD]   # so that the theory, too, has one invader among N
  groups: 2
  N: 20
  bc: 3
  ua: 0.15
  precision: 0.01
cases:                        # no theory covers L1 or L2 in groups
  - {by: simulation, norm: [L1, L2, L3, L4, L5, L6, L7, L8], mixing: [0.03, 0.3]}
  - {by: theory, norm: [L3, L4, L5, L6, L7, L8], mixing: [0.01, 0.03, 0.1, 0.3, 1]}

plot:
  width: 178mm
  height: 80mm
  panels:
    - &panel
      x: mixing
      y: tau_star
      color: norm
      xscale: log
      ylim: [-0.03, 0.85]
      layers:
        - &simulation {where: {by: simulation, norm: [L1, L3, L5, L7]}, kind: points, label: simulation ± 1 s.e.}
        - &theory {where: {by: theory, norm: [L3, L5, L7]}, dash: solid, label: pair equations}
    - <<: *panel
      layers:
        - {<<: *simulation, where: {by: simulation, norm: [L2, L4, L6, L8]}}
        - {<<: *theory, where: {by: theory, norm: [L4, L6, L8]}}
