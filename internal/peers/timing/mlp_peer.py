"""scikit-learn's half of the workload in mlp.go."""

import warnings

import numpy as np
import sklearn
import threadpoolctl
from form import Form, MissingPackage
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import log_loss
from sklearn.neural_network import MLPClassifier

EPOCHS = 100


def mlp_train(x: np.ndarray, y: np.ndarray, fresh_x: np.ndarray, fresh_y: np.ndarray) -> list[Form]:
    blas = [pool for pool in threadpoolctl.threadpool_info() if pool["internal_api"] == "openblas"]
    if not blas:
        raise MissingPackage("libopenblas0")
    warnings.simplefilter("ignore", ConvergenceWarning)
    sklearn.set_config(assume_finite=True)
    labels = y.astype(int)

    def run() -> MLPClassifier:
        model = MLPClassifier(
            (8,), activation="tanh", alpha=0, batch_size=32, max_iter=EPOCHS, n_iter_no_change=EPOCHS, random_state=1
        )
        return model.fit(x, labels)

    def result(model: MLPClassifier) -> list[float]:
        return [model.n_iter_, log_loss(labels, model.predict_proba(x)), model.score(fresh_x, fresh_y)]

    name = f"scikit-learn {sklearn.__version__}, OpenBLAS {blas[0]['version']} ({blas[0]['architecture']})"
    return [Form(name, run, result)]
