"""SciPy's half of the workloads in features.go."""

import numpy as np
import scipy
from form import Form
from scipy import signal


def band_pass(x: np.ndarray) -> list[Form]:
    sos = signal.butter(4, [8, 13], "bandpass", fs=256, output="sos")
    return [Form(f"SciPy {scipy.__version__}", lambda: signal.sosfilt(sos, x))]


sos_1 = sos_8 = band_pass


def spectrogram(x: np.ndarray, segment: int = 256) -> list[Form]:
    window = signal.get_window("hann", segment)

    def run() -> np.ndarray:
        return signal.spectrogram(x, segment / 2, window, noverlap=segment // 2)[2]

    return [Form(f"SciPy {scipy.__version__}", run, np.transpose)]


def spectrogram_500(x: np.ndarray) -> list[Form]:
    return spectrogram(x, 500)
