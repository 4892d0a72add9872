"""Write regress/testdata/reference.json. Run from the repository root."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import scipy
import sklearn
from scipy import stats
from sklearn import linear_model, metrics

ROWS = 40


def fit(x: np.ndarray, y: np.ndarray, l2: float, standardize: bool, weights: np.ndarray | None) -> dict[str, Any]:
    """Fit logistic regression to integer targets and least squares to others."""
    sd = x.std(axis=0) if standardize else np.ones(x.shape[1])
    logistic = y.dtype.kind == "i"
    if logistic:
        model = linear_model.LogisticRegression(C=1 / l2 if l2 else np.inf, solver="newton-cg", tol=1e-8, max_iter=1000)
    else:
        model = linear_model.Ridge(alpha=l2, solver="svd") if l2 else linear_model.LinearRegression()
    model.fit(x / sd, y, sample_weight=weights)
    first = x[:1] / sd
    return {
        "classes": len(set(y)) if logistic else 0,
        "l2": l2,
        "standardize": standardize,
        "weighted": weights is not None,
        "coefficients": (model.coef_ / sd).ravel().tolist(),
        "intercepts": np.ravel(model.intercept_).tolist(),
        "first": (model.predict_proba(first) if logistic else model.predict(first)).ravel().tolist(),
    }


def t_test(a: np.ndarray, b: np.ndarray, pooled: bool) -> dict[str, float]:
    result = stats.ttest_ind(a, b, equal_var=pooled)
    # Older SciPy does not report the degrees of freedom.
    va, vb = stats.sem(a) ** 2, stats.sem(b) ** 2
    df = len(a) + len(b) - 2 if pooled else (va + vb) ** 2 / (va**2 / (len(a) - 1) + vb**2 / (len(b) - 1))
    return {"t": result.statistic, "df": df, "p": result.pvalue}


def main() -> None:
    rng = np.random.default_rng(1)
    x = (rng.normal(size=(ROWS, 3)) * [1, 5, 0.2] + [0, 10, -1]).round(3)
    y = (x @ [1, -0.2, 3] + 5 + 1.5 * rng.normal(size=ROWS)).round(3)
    weights = rng.uniform(0.2, 3, ROWS).round(2)
    two, three = np.digitize(y, [0]), np.digitize(y, [-1, 1])
    line = stats.linregress(x[:, 0], y)
    reference = {
        "versions": {"numpy": np.__version__, "scipy": scipy.__version__, "scikit-learn": sklearn.__version__},
        "x": x.ravel().tolist(),
        "y": y.tolist(),
        "weights": weights.tolist(),
        "labels": {"2": two.tolist(), "3": three.tolist()},
        "fits": [
            fit(x, target, *settings)
            for target in (y, two, three)
            for settings in ((0, False, None), (2.5, False, None), (2.5, True, None), (0, False, weights), (0.5, True, weights))
        ],
        # The rest compares y with the first column, or its first 15 rows.
        "slope": line.slope,
        "intercept": line.intercept,
        "mse": metrics.mean_squared_error(y, x[:, 0]),
        "r2": metrics.r2_score(y, x[:, 0]),
        "correlation": line.rvalue,
        "pooled": t_test(y, x[:15, 0], True),
        "welch": t_test(y, x[:15, 0], False),
    }
    Path("regress/testdata/reference.json").write_text(json.dumps(reference) + "\n")


if __name__ == "__main__":
    main()
