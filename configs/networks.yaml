title: "The gossip that each kind of network needs (N = 64, mean degree 4 where it can be set)"

params: {N: 64}
sweeps:
  families:
    solver: threshold
    params: {network: [star, scale_free, complete, random, lattice, small_world, ring]}
  rewired:                    # from a ring to a random network
    solver: threshold
    params: {network: small_world, rewiring: &rewiring [0, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 1]}
  theory:
    solver: stability
    params: {network: small_world, rewiring: *rewiring, tau: 0.4}
  agents:
    solver: measure
    params: {network: small_world, rewiring: *rewiring, tau: 0.4, generations: 2000}

plot:
  - {sweep: families, kind: points, x: network, y: tau_star, ylim: [0, 0.3], colors: [black], label: theory by family}
  - {sweep: rewired, title: small world, x: rewiring, y: tau_star, ylim: [0, 0.3]}
  - title: small world, τ = 0.4
    x: rewiring
    y: cooperation
    layers: [{sweep: theory, label: theory}, {sweep: agents, kind: points, label: agents}]
