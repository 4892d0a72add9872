"""Write BrainVision and EEGLAB recordings of each layout into a folder.

Then print, as JSON, what MNE reads from them and from any further files named.
"""
import itertools
import json
import sys
from pathlib import Path

import mne
import numpy as np
import scipy.io

LABELS = ["Fp1", "O1", "O2"]
SAMPLES = np.random.default_rng(1).normal(0, 900, (len(LABELS), 700))


def brainvision(folder: Path, kind: str, order: str) -> Path:
    name = f"{kind}_{order}"
    data = SAMPLES.T if order == "MULTIPLEXED" else SAMPLES
    if kind == "ASCII":
        np.savetxt(folder / f"{name}.eeg", data, "%.4f", header=" ".join(LABELS), comments="")
        infos = "DataFormat=ASCII\n[ASCII Infos]\nDecimalSymbol=.\nSkipLines=1\nSkipColumns=0"
    else:
        data.astype({"INT_16": "<i2", "INT_32": "<i4", "IEEE_FLOAT_32": "<f4"}[kind]).tofile(folder / f"{name}.eeg")
        infos = f"DataFormat=BINARY\n[Binary Infos]\nBinaryFormat={kind}"
    (folder / f"{name}.vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\nMk1=Stimulus,S  1,11,1,0\nMk2=Comment,closed,301,200,0\n"
    )
    header = folder / f"{name}.vhdr"
    header.write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile={name}.eeg\nMarkerFile={name}.vmrk\n"
        f"DataOrientation={order}\nNumberOfChannels=3\nDataPoints=700\nSamplingInterval=3906.25\n{infos}\n"
        "[Channel Infos]\nCh1=Fp1,,0.1,µV\nCh2=O1,,0.001,mV\nCh3=O2,,,nV\n",
        "utf-8",
    )
    return header


def eeglab(folder: Path, nested: bool, compressed: bool, data: str) -> Path:
    path = folder / f"{nested}_{compressed}_{data}.set"
    if data == "fdt":
        SAMPLES.T.astype("<f4").tofile(path.with_suffix(".fdt"))
    fields = {
        "nbchan": 3.0, "trials": 1.0, "pnts": 700.0, "srate": 250.0, "xmin": 0.0,
        "data": path.with_suffix(".fdt").name if data == "fdt" else SAMPLES.astype(data),
        "chanlocs": np.array([(label,) for label in LABELS], [("labels", "O")]),
        "event": np.array([("müde", 11.5, 0.0), ("closed", 301.0, 200.0)], [("type", "O"), ("latency", "O"), ("duration", "O")]),
    }
    scipy.io.savemat(path, {"EEG": fields} if nested else fields, do_compression=compressed)
    return path


def read(path: Path) -> dict:
    raw = mne.io.read_raw(path, preload=True, verbose="error")
    return {
        "name": str(path), "rate": raw.info["sfreq"], "channels": raw.ch_names, "samples": raw.get_data().tolist(),
        "onsets": raw.annotations.onset.tolist(), "labels": raw.annotations.description.tolist(),
    }


def main() -> None:
    folder, *paths = (Path(a) for a in sys.argv[1:])
    for kind, order in itertools.product(["INT_16", "INT_32", "IEEE_FLOAT_32"], ["MULTIPLEXED", "VECTORIZED"]):
        paths.append(brainvision(folder, kind, order))
    paths.append(brainvision(folder, "ASCII", "MULTIPLEXED"))
    for nested, compressed, data in itertools.product([True, False], [True, False], ["fdt", "f4", "f8"]):
        paths.append(eeglab(folder, nested, compressed, data))
    print(json.dumps([read(p) for p in paths]))


if __name__ == "__main__":
    main()
