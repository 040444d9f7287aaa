title: "Liars among 100 discriminators, at τ = 0.4"

params:
  tau: 0.4
  types: {honest: {}, liar: {}}
cases:
  - {slander_liar: 1}
  - {flatter_liar: 1}
  - {boast_liar: 1}
sweeps:
  theory:
    solver: equilibrium
    params: {mix: [100/0, 99/1, 98/2, 97/3, 96/4, 95/5, 94/6, 92/8, 90/10, 87/13, 84/16, 80/20]}
  agents:
    solver: measure
    params: {mix: [99/1, 97/3, 94/6, 90/10, 80/20], generations: 4000}

plot:
  - &cooperation
    title: slanderers
    where: {slander_liar: 1}
    x: f_liar
    xlabel: frequency of liars
    y: cooperation
    ylim: [0, 1]
    colors: [black]
    layers: [{sweep: theory}, {sweep: agents, kind: points, label: agent-based simulation}]
  - {<<: *cooperation, title: flatterers, where: {flatter_liar: 1}}
  - {<<: *cooperation, title: boasters, where: {boast_liar: 1}}
  - &pay {<<: *cooperation, y: [payoff_honest, payoff_liar], ylim: [0, 4.5], colors: ["#0072B2", "#D55E00"]}
  - {<<: *pay, title: flatterers, where: {flatter_liar: 1}}
  - {<<: *pay, title: boasters, where: {boast_liar: 1}}
