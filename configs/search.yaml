title: "Stable and cooperative norms among all 4096"

solver: stability
params:
  against: all
  bc: [2, 5]
  tau: [0.4, 0.7, 1, 1.5, 3, 5]
  judge: all
  act: all

plot:                         # the leading eight and their mirror images make 16 at b/c = 2
  kind: count
  x: tau
  color: bc
  where: {stable: true}
  above: {cooperation: 0.9}
  ylabel: number of norms
