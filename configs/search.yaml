title: "Of all 4096 norms, those that resist every other action rule and help in over 90 % of games"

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
