"""Write mlp/testdata/reference.json. Run from the repository root.

Each case starts scikit-learn from given weights and trains it without
shuffling, so that another implementation can follow it step for step.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import sklearn
from sklearn.neural_network import MLPClassifier, MLPRegressor

ROWS, BATCH, EPOCHS, RATE, L2 = 12, 4, 5, 0.05, 0.01
SOLVERS: dict[str, dict[str, Any]] = {
    "adam": {"solver": "adam"},
    "descent": {"solver": "sgd", "momentum": 0},
    "momentum": {"solver": "sgd", "momentum": 0.9, "nesterovs_momentum": False},
}


def flatten(model: Any) -> list[float]:
    """Return each layer's weights, input by input, and then its biases."""
    return np.concatenate([np.vstack([w, b]).ravel() for w, b in zip(model.coefs_, model.intercepts_)]).tolist()


def case(x: np.ndarray, y: np.ndarray, hidden: list[int], activation: str, optimizer: str) -> dict[str, Any]:
    classify = y.dtype.kind == "i"
    model = (MLPClassifier if classify else MLPRegressor)(
        hidden,
        activation=activation.replace("sigmoid", "logistic"),
        alpha=L2 * BATCH,
        batch_size=BATCH,
        learning_rate_init=RATE,
        shuffle=False,
        random_state=1,
        **SOLVERS[optimizer],
    )
    # One epoch makes the layers. They are rounded, and the optimizer forgotten.
    model.partial_fit(x, y, **({"classes": np.unique(y)} if classify else {}))
    del model._optimizer
    for values in model.coefs_ + model.intercepts_:
        values[:] = values.round(2)
    start = flatten(model)
    for _ in range(EPOCHS):
        model.partial_fit(x, y)
    return {
        "sizes": [x.shape[1], *hidden, model.n_outputs_],
        "activation": activation,
        "optimizer": optimizer,
        "start": start,
        "end": flatten(model),
        "first": (model.predict_proba(x[:1]) if classify else model.predict(x[:1])).ravel().tolist(),
    }


def main() -> None:
    rng = np.random.default_rng(1)
    x = rng.normal(size=(ROWS, 3)).round(2)
    labels, values = np.arange(ROWS) % 3, (x[:, 0] * x[:, 1]).round(2)
    reference = {
        "versions": {"numpy": np.__version__, "scikit-learn": sklearn.__version__},
        "batch": BATCH,
        "epochs": EPOCHS,
        "rate": RATE,
        "l2": L2,
        "x": x.ravel().tolist(),
        "labels": labels.tolist(),
        "values": values.tolist(),
        "cases": [
            case(x, labels, [4], "tanh", "adam"),
            case(x, labels, [4, 3], "relu", "momentum"),
            case(x, labels, [4], "sigmoid", "descent"),
            case(x, values, [4], "relu", "adam"),
            case(x, values, [3, 2], "sigmoid", "momentum"),
            case(x, values, [9], "tanh", "descent"),
        ],
    }
    Path("mlp/testdata/reference.json").write_text(json.dumps(reference) + "\n")


if __name__ == "__main__":
    main()
