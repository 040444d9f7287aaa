# line 2: given twice
x-a: &a {bc: 2, bc: 3}
solver: threshold
params: {<<: *a}
