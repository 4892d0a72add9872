"""PyWavelets' half of the workloads in wavelet.go."""

import warnings
from importlib import metadata

import numpy as np
import pywt
from form import Form

NAME = f"PyWavelets {metadata.version('PyWavelets')}"
DB4, HAAR = pywt.Wavelet("db4"), pywt.Wavelet("haar")

warnings.filterwarnings("ignore", "Level value")  # Five levels are deep for 128 samples.


def dwt_long(x: np.ndarray) -> list[Form]:
    return [Form(NAME, lambda: pywt.wavedec(x[0], DB4, level=5), np.concatenate)]


def decompose(x: np.ndarray) -> list[Form]:
    return [Form(NAME, lambda: pywt.wavedec(x, DB4, level=5), np.concatenate)]


def dwt_window(x: np.ndarray) -> list[Form]:
    return [Form(NAME, lambda: pywt.wavedec(x, DB4, level=5, axis=1), np.hstack)]


def packets(x: np.ndarray) -> list[Form]:
    def run() -> list[pywt.Node]:
        return pywt.WaveletPacket(x[0], HAAR, maxlevel=6).get_level(6, "freq")

    return [Form(NAME, run, lambda nodes: [node.data for node in nodes])]


def cwt(x: np.ndarray, scales: np.ndarray) -> list[Form]:
    morlet = pywt.ContinuousWavelet("cmor1.5-1.0")
    return [Form(NAME, lambda: pywt.cwt(x, scales, morlet, method="fft")[0])]
