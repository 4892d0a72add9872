"""Write the reference values of features, features/filter and features/ica.

Run from the repository root with a python3 that has SciPy, PyWavelets and
scikit-learn.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pywt
import scipy
import sklearn
from scipy import signal, stats
from sklearn import decomposition, metrics, preprocessing

Case = dict[str, Any]


def write(package: str, values: Case) -> None:
    versions = {m.__name__: m.__version__ for m in (np, scipy, pywt, sklearn)}
    text = json.dumps({"versions": versions, **values}, default=lambda a: a.tolist(), separators=(",", ":"))
    Path(package, "testdata", "reference.json").write_text(text + "\n")


def amplitude(x: np.ndarray) -> Case:
    d1, d2 = np.diff(x), np.diff(x, 2)
    radii = np.hypot(d1[:-1], d1[1:])
    mobility = d1.std() / x.std()
    return {
        "n": len(x),
        "want": {
            "max": x.max(), "min": x.min(), "sum": x.sum(), "range": np.ptp(x),
            "mean": x.mean(), "meanAbs": np.abs(x).mean(), "rms": np.sqrt(np.mean(x**2)),
            "variance": x.var(), "stdDev": x.std(),
            "skewness": stats.skew(x), "kurtosis": stats.kurtosis(x, fisher=False),
            "median": np.median(x), "medianDeviation": stats.median_abs_deviation(x),
            "entropy": stats.entropy(np.histogram(x, 10)[0], base=10),
            "mobility": mobility, "complexity": d2.std() / d1.std() / mobility,
            "ctm": np.mean(radii <= 2), "ctmRadius": np.quantile(radii, 0.9, method="inverted_cdf"),
        },
    }


def spectrum(x: np.ndarray, window: str, keep: bool, segment: int, hop: int) -> Case:
    m = segment or len(x)
    f, p = signal.welch(x, 100, window, m, m - hop if hop else None, detrend=False if keep else "constant")
    inside = (f >= 4) & (f <= 50)
    fb, pb = f[inside], p[inside]
    centre = np.average(fb, weights=pb)
    return {
        "n": len(x), "window": window, "keepMean": keep, "segment": segment, "hop": hop, "density": p,
        "want": {
            "power": pb.sum() * f[1], "centre": centre, "variability": np.average((fb - centre) ** 2, weights=pb),
            "entropy": stats.entropy(pb) / np.log(max(len(pb), 2)), "peak": fb[pb.argmax()],
            "edge": fb[np.searchsorted(np.cumsum(pb), 0.9 * pb.sum())],
        },
    }


def spectrogram(x: np.ndarray, segment: int, hop: int, keep: bool, nw: float, tapers: int) -> Case:
    windows = signal.windows.dpss(segment, nw, tapers or int(2 * nw) - 1) if nw else ["hann"]
    each = [signal.spectrogram(x, 100, w, segment, segment - hop, detrend=not keep and "constant") for w in windows]
    return {
        "settings": {"segment": segment, "hop": hop, "keepMean": keep, "timeBandwidth": nw, "tapers": tapers},
        "times": each[0][1], "frames": np.round(np.mean([s for _, _, s in each], axis=0).T.ravel(), 13),
    }


def lead(x: np.ndarray, suffix: str) -> dict[str, float]:
    nodes = pywt.WaveletPacket(x, "haar").get_level(6, "freq")
    power = np.array([np.sum(n.data**2) for n in nodes]) / len(x)
    freq = (np.arange(64) + 0.5) * 50 / 64
    bands = {"DELTA": slice(0, 5), "THETA": slice(5, 10), "ALPHA": slice(10, 17), "BETA": slice(17, 45)}
    _, t, a, b = (power[s].sum() for s in bands.values())
    out = {
        "MEEG": x.mean(), "SDEG": x.std(), "SKEEG": stats.skew(x), "KREEG": stats.kurtosis(x, fisher=False),
        "ZCEEG": np.sum(x[1:] * x[:-1] < 0),
        "ABRATIO": a / b, "TBRATIO": t / b, "TABRATIO": (t + a) / b, "TAABRATIO": (t + a) / (a + b),
    }
    for name, s in bands.items():
        p, f = power[s], freq[s]
        out["ABS" + name] = p.sum()
        out["REL" + name] = p.sum() / power[:45].sum()
        out["CGF" + name] = p @ f / p.sum()
        out["FV" + name] = (p @ f**2 - (p @ f) ** 2 / p.sum()) / p.sum()
    return {k + suffix: v for k, v in out.items()}


def drowsiness(x: np.ndarray, rng: np.random.Generator) -> Case:
    resp = np.round(np.sin(2 * np.pi * np.arange(40) / 4.3) + 0.2 * rng.standard_normal(40), 3)
    r = np.correlate(resp - resp.mean(), resp - resp.mean(), "full")[len(resp) - 1 :]
    second = r[signal.find_peaks(r)[0][0]] / r[0]
    return {"resp": resp, "want": {**lead(x[:128], " EEG1"), **lead(x[128:256], " EEG2"), "RGPNG": second}}


def table(rng: np.random.Generator) -> Case:
    y = rng.integers(0, 3, 60)
    x = np.round(rng.standard_normal((60, 4)) + np.outer(y, [0.5, 2, 0, 1]), 6)
    bins = (stats.rankdata(x, axis=0).astype(int) - 1) * 4 // 60
    joint = [[metrics.mutual_info_score(4 * a + b, y) / np.log(2) for b in bins.T] for a in bins.T]
    return {
        "x": x.ravel(), "y": y, "joint": joint,
        "standard": preprocessing.StandardScaler().fit_transform(x)[0],
        "minMax": preprocessing.MinMaxScaler().fit_transform(x)[0],
    }


def iir(x: np.ndarray, kind: str, order: int, low: float, high: float, rate: float) -> Case:
    if kind == "notch":
        sos = signal.tf2sos(*signal.iirnotch(low, low / high, rate))
    else:
        edges = {"lowpass": high, "highpass": low, "bandpass": [low, high]}[kind]
        sos = signal.butter(order, edges, kind, fs=rate, output="sos")
    pad = 3 * (order * (2 if kind == "bandpass" else 1) + 1)
    return {
        "kind": kind, "order": order, "low": low, "high": high, "rate": rate,
        "rest": signal.sosfilt(sos, x),
        "steady": signal.sosfilt(sos, x, zi=signal.sosfilt_zi(sos) * x[0])[0],
        "zeroPhase": [signal.sosfiltfilt(sos, x)]
        + [signal.sosfiltfilt(sos, x[:n], padlen=min(pad, n - 1)) for n in (1, 2, 7)],
    }


def fir(x: np.ndarray, kind: str, taps: int, low: float, high: float, rate: float) -> Case:
    h = signal.firwin(taps, [f for f in (low, high) if f], window=kind, pass_zero=not low, fs=rate)
    return {
        "kind": kind, "order": taps, "low": low, "high": high, "rate": rate, "taps": h,
        "rest": signal.lfilter(h, 1, x),
        "steady": signal.lfilter(h, 1, x, zi=signal.lfilter_zi(h, 1) * x[0])[0],
        "zeroPhase": [signal.filtfilt(h, 1, x[:n], padlen=min(3 * taps, n - 1)) for n in (len(x), 2, 7)],
    }


def ica(rng: np.random.Generator) -> Case:
    sources = np.column_stack([rng.exponential(size=300) ** 2, rng.uniform(-2, 2, 300), np.sin(np.arange(300))])
    x = np.round(sources @ rng.standard_normal((3, 3)), 3)
    a = decomposition.FastICA(whiten="unit-variance", tol=1e-15, max_iter=2000, random_state=0).fit(x).mixing_
    a = a[:, np.argsort(-np.linalg.norm(a, axis=0))]
    return {"x": x.ravel(), "mixing": (a * np.sign(a[np.abs(a).argmax(axis=0), range(3)])).ravel()}


def main() -> None:
    rng = np.random.default_rng(1)
    x = np.round(rng.standard_normal(300) + np.sin(np.arange(300) * 0.6) + 0.5, 5)
    write("features", {
        "x": x,
        "amplitude": [amplitude(x[:n]) for n in (4, 5, 37, 128)],
        "spectra": [spectrum(x[:n], *rest) for n, *rest in (
            (2, "boxcar", True, 0, 0), (3, "hann", False, 0, 0), (128, "hamming", False, 0, 0),
            (256, "hann", False, 0, 0), (83, "blackman", True, 0, 0), (100, "boxcar", False, 0, 0),
            (300, "hann", False, 64, 0), (300, "hamming", False, 45, 0), (299, "hann", True, 34, 5),
        )],
        "spectrograms": [spectrogram(x, *c) for c in (
            (64, 48, False, 0, 0), (25, 70, True, 0, 0), (128, 100, False, 4, 0), (51, 90, True, 2.5, 3),
            (200, 100, False, 3, 0),
        )],
        "drowsiness": drowsiness(x, rng),
        "table": table(rng),
    })
    write("features/ica", ica(rng))
    x = x[:67]
    write("features/filter", {
        "x": x,
        "filters": [iir(x, *c) for c in (
            ("lowpass", 1, 0, 20, 128), ("lowpass", 4, 0, 3, 256), ("lowpass", 7, 0, 40, 83.333),
            ("highpass", 3, 1, 0, 128), ("highpass", 4, 0.25, 0, 250), ("bandpass", 1, 8, 13, 256),
            ("bandpass", 4, 8, 13, 256), ("bandpass", 3, 0.1, 40, 100), ("bandpass", 5, 1, 2, 200),
            ("bandpass", 6, 0.5, 4, 512), ("notch", 2, 50, 2, 250),
        )] + [fir(x, *c) for c in (
            ("hamming", 33, 4, 30, 128), ("hamming", 12, 0, 20, 100), ("hann", 15, 10, 0, 100),
        )],
    })


if __name__ == "__main__":
    main()
