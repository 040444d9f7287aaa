title: "Where all-DISC is stable with several sources (Stern Judging, b/c = 5)"

solver: stability
params:
  quorum: [none, 0.5, 1]      # none: each view follows one of the sources; 1: a good view needs all of them
  sources: {from: 1, to: 10, step: 1}
  consult: {from: 0, to: 1, step: 0.02}

plot: {x: sources, y: consult, z: cooperation, mask: stable, facet: quorum, zlim: [0, 1]}
