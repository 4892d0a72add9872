"""The half of the workloads in svm.go that LIBSVM, LIBLINEAR, scikit-learn and oneDAL do."""

import warnings
from collections.abc import Callable
from functools import partial
from importlib import metadata
from types import ModuleType
from typing import Any

import numpy as np
import sklearn
import sklearn.svm
from form import Form
from sklearn.exceptions import ConvergenceWarning

C, EPSILON, TOLERANCE, CACHE_MIB = 1.0, 0.1, 1e-3, 200
PROBES = 500

SKLEARN = f"scikit-learn {sklearn.__version__}"
sklearn.set_config(assume_finite=True)

# The modules that have scikit-learn's SVC and SVR, by name.
ESTIMATORS: dict[str, ModuleType] = {SKLEARN: sklearn.svm}
try:
    import sklearnex.svm

    sklearnex.set_config(assume_finite=True)
    ESTIMATORS[f"oneDAL (scikit-learn-intelex {metadata.version('scikit-learn-intelex')})"] = sklearnex.svm
except ImportError:
    pass

try:
    import libsvm_library as libsvm
except OSError:
    libsvm = None


def fit(estimator: Callable[..., Any], x: np.ndarray, y: np.ndarray, **more: float) -> Any:
    return estimator(gamma=1 / x.shape[1], C=C, tol=TOLERANCE, cache_size=CACHE_MIB, **more).fit(x, y)


def libsvm_trainer(svm_type: int, x: np.ndarray, y: np.ndarray) -> Callable[[], Any]:
    settings = {"gamma": 1 / x.shape[1], "C": C, "p": EPSILON, "eps": TOLERANCE, "cache_size": CACHE_MIB}
    return partial(libsvm.Model, svm_type, libsvm.Rows(x), y, **settings)


def svc_train(x: np.ndarray, y: np.ndarray) -> list[Form]:
    forms = [
        Form(name, partial(fit, module.SVC, x, y), lambda model: model.decision_function(x[:PROBES]))
        for name, module in ESTIMATORS.items()
    ]
    if libsvm:
        forms.append(Form(libsvm.NAME, libsvm_trainer(libsvm.C_SVC, x, y), lambda model: model.probe(PROBES)))
    return forms


def svr_train(x: np.ndarray, y: np.ndarray) -> list[Form]:
    forms = [
        Form(name, partial(fit, module.SVR, x, y, epsilon=EPSILON), lambda model: model.predict(x[:PROBES]))
        for name, module in ESTIMATORS.items()
    ]
    if libsvm:
        forms.append(Form(libsvm.NAME, libsvm_trainer(libsvm.EPSILON_SVR, x, y), lambda model: model.probe(PROBES)))
    return forms


def svc_predict(x: np.ndarray, y: np.ndarray, fresh: np.ndarray) -> list[Form]:
    forms = [Form(name, partial(fit(module.SVC, x, y).predict, fresh)) for name, module in ESTIMATORS.items()]
    if libsvm:
        forms.append(Form(libsvm.NAME, partial(libsvm_trainer(libsvm.C_SVC, x, y)().predict, libsvm.Rows(fresh))))
    return forms


svc_train_wide, svc_predict_wide = svc_train, svc_predict


def svc_train_linear(x: np.ndarray, y: np.ndarray) -> list[Form]:
    """The kernel solvers take several times as long as LIBLINEAR, and are left out."""
    warnings.simplefilter("ignore", ConvergenceWarning)

    def run() -> sklearn.svm.LinearSVC:
        return sklearn.svm.LinearSVC(loss="hinge", dual=True, C=C, tol=0.1, random_state=1).fit(x, y)

    return [Form(f"LIBLINEAR ({SKLEARN})", run, lambda model: np.append(model.coef_, model.intercept_))]
