title: "Fig. S4: noise and the gossip needed to resist ALLD, by norm"

solver: threshold
params: {against: ALLD}
cases:
  - {norm: SS, noise: [0, 0.05, 0.2, 0.35], bc: {from: 1, to: 1.6, step: 0.002}}
  - {norm: [SJ, SH], noise: [0, 0.5, 2, 3.5], bc: {from: 1, to: 7, step: 0.01}}

plot:
  x: bc
  y: tau_star
  color: noise
  facet: norm
  ylim: [0, 1.2]
  # The levels of noise that Fig. 3 also has keep their colours.
  colors: {0: darkgrey, 0.05: "#7A1F5C", 0.2: "#D55E00", 0.35: "#F0B400", 0.5: "#375B8D", 2: "#1FA188", 3.5: "#9BD93C"}
