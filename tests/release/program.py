"""A user's program, written against version 1.0.0. It is never edited: later releases must run it."""

import json
from pathlib import Path

import numpy as np

import gossipcli
from gossipcli import model

game = model.Game(0, 1, bc=5, ua=0.02, ue=0.02)
noisy = model.peers(np.array([0.1, 0.4]), noise=1, beta=0.5, N=200)
private, kept, up, down, split_bad, split_good = noisy

r, agreement, lambda_allc, lambda_alld, stable, bc_min, bc_max = model.stability(game, noisy, "text", "ALLD")
tau_star, tau_max, n_windows, windows, consult_star, bc_star = model.threshold(game._replace(bc=3))
mixed = model.equilibrium(game, model.one_source(0.5), (0.2, 0.3, 0.5), closure="agents")
_, r_mean, r_after, g2, b2, d2, _, payoff, cooperation, df = mixed
own = model.stability(game, model.Gossip(private=0.5))

table = gossipcli.sweep({"solver": "threshold", "params": {"norm": ["SJ", "SH"]}}, jobs=1)["threshold"]
stored, header = gossipcli.read(Path(__file__).parent / "1.0.0/all-threshold.csv")
try:
    gossipcli.sweep({"solver": "threshold", "params": {"ua": 2}})
except gossipcli.InputError as error:
    refused = isinstance(error, ValueError) and issubclass(gossipcli.RunError, RuntimeError)

numbers = [
    *(private, kept, up, down, split_bad, split_good, r.disc, agreement, lambda_allc, lambda_alld, stable),
    *(bc_min, bc_max, tau_star, tau_max, n_windows, windows, consult_star, bc_star, own.r.alld),
    *(r_mean, r_after, g2, b2, d2, payoff.allc, cooperation, df.disc, refused),
    *(model.tau_to_consult(0.4, N=50), model.consult_to_tau(0.5), table["tau_star"].to_numpy()),
    *(len(stored), header["format"]),
]
print(json.dumps([np.ravel(each).astype(float).tolist() for each in numbers]))
