# line 4: tab
solver: stability
params:
	tau: 1
