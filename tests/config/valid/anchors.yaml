x-base: &base {norm: SJ, bc: 3, ua: 0.001}
x-more: &more {<<: *base, b/c: [2, 10]}
solver: stability
params: {<<: [*more, {ua: 0.3}], tau: [0.5, inf], mu: 0.25, nu: 0}
