title: "Where in the karate club a liar does most harm, and an accurate observer most good"

params:
  network: karate
  tau: 0.4

sweeps:
  liar:
    solver: equilibrium
    params:
      types: {honest: {}, liar: {slander: 1, at: each}}
  observer:
    solver: equilibrium
    params:
      ua: 0.1
      types: {others: {}, observer: {ua: 0, listen: 0, at: each}}

plot:
  width: 178mm
  height: 165mm
  columns: 2
  panels:
    - {sweep: liar, kind: network, z: cooperation, title: one slanderer here}
    - {sweep: liar, kind: points, x: degree_liar, y: cooperation, xlabel: "the slanderer's number of ties"}
    - {sweep: observer, kind: network, z: cooperation, title: "one accurate observer here, at ua = 0.1"}
    - {sweep: observer, kind: points, x: degree_observer, y: cooperation, xlabel: "the observer's number of ties"}
