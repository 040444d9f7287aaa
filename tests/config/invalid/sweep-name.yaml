# line 3: cannot be part of a file name
sweeps:
  ../outside: {solver: threshold}
