title: "Fig. 3: noise in gossip tends to destabilise cooperation"

params:                       # shared by both sweeps
  norm: SJ
  noise: [0, 0.5, 2, 3.5]     # μ+ν

sweeps:
  threshold:                  # the critical gossip duration τ*
    solver: threshold
    params: {bc: {from: 1, to: 7, step: 0.01}}
  reputation:                 # all-DISC at each duration, with the default b/c = 5
    solver: stability
    params: {tau: {from: 0, to: 0.6, num: 201}}

plot:
  colors: {0: darkgrey}       # the noiseless case, as in the paper
  panels:
    - {sweep: threshold, x: bc, y: tau_star, color: noise, ylim: [0, 1.2]}
    - {sweep: reputation, x: tau, y: r_disc, color: noise}
    - {sweep: reputation, x: tau, y: agreement, color: noise}
