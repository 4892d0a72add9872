"""MNE's half of the workload in edf.go."""

import mne
import numpy as np
from form import Form


def edf_read() -> list[Form]:
    """MNE works in volts, and is not timed for the step to microvolts."""
    mne.set_log_level("error")

    def preload() -> mne.io.BaseRaw:
        return mne.io.read_raw_edf("night.edf", preload=True)

    def on_demand() -> np.ndarray:
        return mne.io.read_raw_edf("night.edf").get_data()

    name = f"MNE {mne.__version__}"
    return [
        Form(f"{name}, preloaded", preload, lambda raw: raw.get_data(units="uV")),
        Form(f"{name}, on demand", on_demand, lambda volts: volts * 1e6),
    ]
