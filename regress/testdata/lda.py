"""Writes lda.json: python3 lda.py > lda.json"""
import json

import numpy as np
import sklearn
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

rng = np.random.default_rng(1)
cases = []
for sizes, shrinkage in (((9, 15), 0), ((9, 15), 0.3), ((6, 8, 10), 0), ((6, 8, 10), 0.3), ((6, 8, 10), 1)):
    y = np.repeat(np.arange(len(sizes)), sizes)
    x = (rng.normal(size=(len(y), 3)) + 0.7 * rng.normal(size=(len(sizes), 3))[y]) @ rng.normal(size=(3, 3))
    x = (x * [1, 100, 0.1] + [5, -300, 0]).round(3)
    means = np.array([x[y == k].mean(axis=0) for k in range(len(sizes))])
    scaled = x / (x - means[y]).std(axis=0)
    model = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=shrinkage).fit(scaled, y)
    cases.append({"shrinkage": shrinkage, "x": x.ravel().tolist(), "y": y.tolist(), "probabilities": model.predict_proba(scaled).round(12).tolist()})
print(json.dumps({"sklearn": sklearn.__version__, "cases": cases}))
