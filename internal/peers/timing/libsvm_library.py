"""LIBSVM's shared library, called directly so that no file is parsed in its time.

Importing this raises OSError if the library is not installed.
"""

import ctypes
from ctypes import c_double, c_int, c_void_p

import numpy as np

C_SVC, EPSILON_SVR, RBF = 0, 3, 2

lib = ctypes.CDLL("libsvm.so.3")
lib.svm_train.restype = c_void_p
lib.svm_predict_values.restype = c_double
lib.svm_predict_values.argtypes = [c_void_p, c_void_p, c_void_p]
QUIET = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(lambda _: None)
lib.svm_set_print_string_function(QUIET)

NAME = f"LIBSVM {c_int.in_dll(lib, 'libsvm_version').value / 100:.2f}"


class Problem(ctypes.Structure):
    _fields_ = [("l", c_int), ("y", c_void_p), ("x", c_void_p)]


class Parameter(ctypes.Structure):
    _fields_ = [
        *[(name, c_int) for name in ("svm_type", "kernel_type", "degree")],
        *[(name, c_double) for name in ("gamma", "coef0", "cache_size", "eps", "C")],
        ("nr_weight", c_int),
        ("weight_label", c_void_p),
        ("weight", c_void_p),
        ("nu", c_double),
        ("p", c_double),
        ("shrinking", c_int),
        ("probability", c_int),
    ]


class Rows:
    """A table as LIBSVM's lists of nodes, each ended by the index -1."""

    def __init__(self, x: np.ndarray) -> None:
        rows, cols = x.shape
        self.nodes = np.zeros((rows, cols + 1), np.dtype([("index", c_int), ("value", c_double)], align=True))
        self.nodes["index"] = [*range(1, cols + 1), -1]
        self.nodes["value"][:, :cols] = x
        self.pointers = self.nodes.ctypes.data + self.nodes.strides[0] * np.arange(rows, dtype=np.uintp)


class Model:
    """A model trained by LIBSVM. It points into the rows, so it keeps them."""

    def __init__(self, svm_type: int, rows: Rows, y: np.ndarray, **settings: float) -> None:
        problem = Problem(len(y), y.ctypes.data, rows.pointers.ctypes.data)
        parameter = Parameter(svm_type, RBF, shrinking=1, **settings)
        self.rows, self.free = rows, lib.svm_free_and_destroy_model
        self.handle = c_void_p(lib.svm_train(ctypes.byref(problem), ctypes.byref(parameter)))

    def __del__(self) -> None:
        self.free(ctypes.pointer(self.handle))

    def predict(self, rows: Rows) -> list[float]:
        value = ctypes.byref(c_double())
        return [lib.svm_predict_values(self.handle, row, value) for row in rows.pointers.tolist()]

    def probe(self, count: int) -> np.ndarray:
        """Return the decision values of the first training rows."""
        values = np.zeros(count)
        for i in range(count):
            lib.svm_predict_values(self.handle, int(self.rows.pointers[i]), values[i:].ctypes.data)
        return values
