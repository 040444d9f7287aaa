title: "The effect of one slanderer, or one accurate observer, at each position in the karate club"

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
  neither:                    # the same club without either, for comparison
    solver: equilibrium
    params: {ua: [0.02, 0.1]}

plot:
  width: 178mm
  height: 165mm
  columns: 2
  panels:
    - {sweep: liar, kind: network, z: cooperation, zlim: [0.35, 0.7], title: position of the slanderer}
    - xlabel: degree of the slanderer
      layers:
        - {sweep: liar, kind: points, x: degree_liar, y: cooperation}
        - {sweep: neither, kind: hline, at: cooperation, where: {ua: 0.02}, label: without the slanderer}
    - {sweep: observer, kind: network, z: cooperation, zlim: [0.65, 0.73], title: position of the accurate observer}
    - title: assessment error 0.1
      xlabel: degree of the observer
      layers:
        - {sweep: observer, kind: points, x: degree_observer, y: cooperation}
        - {sweep: neither, kind: hline, at: cooperation, where: {ua: 0.1}, label: without the observer}
