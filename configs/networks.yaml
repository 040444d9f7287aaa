title: "Critical gossip duration on networks (N = 64)"

params: {N: 64}
sweeps:
  families:
    solver: threshold
    params: {network: [star, scale_free, complete, random, lattice, small_world, ring], network_seed: &seeds [0, 1, 2, 3, 4]}
  rewired:                    # from a ring to a random network
    solver: threshold
    params: {network: small_world, rewiring: &rewiring [0, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 1], network_seed: *seeds}
  theory:
    solver: stability
    params: {network: small_world, rewiring: *rewiring, tau: 0.4, network_seed: *seeds}
  agents:
    solver: measure
    params: {network: small_world, rewiring: *rewiring, tau: 0.4, network_seed: *seeds, generations: 900}

plot:
  - &points {sweep: families, kind: points, x: network, y: tau_star, average: network_seed, ylim: [0, 0.25]}
  - title: small world, τ = 0.4
    x: rewiring
    y: cooperation
    average: network_seed
    layers: [{sweep: theory, label: theory}, {sweep: agents, kind: points, label: agent-based simulation}]
  - {<<: *points, sweep: rewired, title: "small worlds, by clustering", x: clustering}
  - {<<: *points, sweep: rewired, title: "small worlds, by path length", x: path_length}
