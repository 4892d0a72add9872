"""Writes mne.json: python3 reference.py > mne.json"""
import json

import mne
import numpy as np
from mne.decoding import CSP

mne.set_log_level("ERROR")
rng = np.random.default_rng(1)
y = np.array([0, 1, 0, 1, 0, 1, 1])
deviations = np.array([[3, 1, 1.5, 0.5], [1, 1.2, 1, 2]])
trials = rng.normal(size=(4, 4)) @ (deviations[y, :, None] * rng.normal(size=(len(y), 4, 16)))
trials = trials.round(2)
centred = trials - trials.mean(axis=2, keepdims=True)  # MNE takes the mean to be zero
cases = []
for reg in (0, 0.2):
    csp = CSP(4, reg=reg or None, cov_est="epoch", log=True, component_order="alternate").fit(centred, y)
    order = [0, 2, 3, 1]  # it alternates between the ends, from the first class's
    cases.append({
        "shrinkage": reg,
        "filters": csp.filters_[order].tolist(),
        "patterns": csp.patterns_[order].tolist(),
        "features": csp.transform(centred)[:, order].tolist(),
    })
print(json.dumps({"mne": mne.__version__, "y": y.tolist(), "trials": [t.T.ravel().tolist() for t in trials], "cases": cases}))
