# line 1: empty
