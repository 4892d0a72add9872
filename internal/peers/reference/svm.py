"""Write svm/testdata/reference.json. Run from the repository root.

It records what LIBSVM's own programs make of small seeded tables, and what
svm-predict makes of the models that vigil exported to svm/testdata.
"""

import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

TESTDATA = Path("svm/testdata").resolve()
KERNELS = ["linear", "polynomial", "rbf", "sigmoid"]  # in the order of svm-train -t
PARAMETERS = "-g 0.125 -d 2 -r 0.5 -c 2 -p 0.25"  # exact in the single precision of some of its options
ROWS, TEST_ROWS = 60, 20


def table(x: np.ndarray, y: np.ndarray) -> str:
    """Format a data file, leaving out zeros."""
    return "".join(
        f"{target:g}" + "".join(f" {j + 1}:{v:g}" for j, v in enumerate(row) if v) + "\n"
        for row, target in zip(x, y)
    )


def run(work: Path, command: str) -> str:
    return subprocess.run(command.split(), cwd=work, check=True, capture_output=True, text=True).stdout


def predict(work: Path, data: str, probabilities: bool) -> dict[str, Any]:
    """Run svm-predict on the file named model. Probabilities are sorted by label."""
    run(work, f"svm-predict -b {int(probabilities)} {data} model out")
    lines = [line.split() for line in (work / "out").read_text().splitlines()]
    order = np.argsort(np.array(lines.pop(0)[1:], dtype=int)) if probabilities else []
    return {
        "predictions": [float(line[0]) for line in lines],
        "probabilities": [[float(line[1 + k]) for k in order] for line in lines if probabilities],
    }


def train(work: Path, data: str, kernel: str, options: str, scaled: bool = False) -> dict[str, Any]:
    source, test = data, "test"
    if scaled:
        source, test = "scaled", "scaled-test"
        (work / source).write_text(run(work, f"svm-scale -l 0 -u 2 -s ranges {data}"))
        (work / test).write_text(run(work, "svm-scale -r ranges test"))
    log = run(work, f"svm-train -t {KERNELS.index(kernel)} {PARAMETERS} -e 1e-6 {options} {source} model")
    return {
        "data": data,
        "kernel": kernel,
        "options": options,
        "objective": sum(float(v) for v in re.findall(r"obj = (\S+),", log)),
        "model": (work / "model").read_text(),
        "ranges": (work / "ranges").read_text() if scaled else "",
        **predict(work, test, "-b 1" in options),
    }


def exported(work: Path, name: str) -> dict[str, Any]:
    for kind in ("model", "ranges"):
        (work / kind).write_text((TESTDATA / f"{name}.{kind}").read_text())
    (work / "scaled-test").write_text(run(work, "svm-scale -r ranges test"))
    return predict(work, "scaled-test", name == "calibrated")


def main() -> None:
    rng = np.random.default_rng(1)
    x = rng.normal(size=(ROWS + TEST_ROWS, 3)).round(2)
    x[rng.random(x.shape) < 0.1] = 0
    noisy = x + 0.5 * rng.normal(size=x.shape)
    # The first rows fix an order of labels that is not the sorted one.
    three = np.array([7, -2, 3])[noisy.argmax(axis=1)]
    three[:3] = 7, -2, 3
    target = (np.sin(x[:, 0]) + noisy[:, 1] / 2).round(2)
    data = {
        "two": table(x[:ROWS], three[:ROWS] == 7),
        "three": table(x[:ROWS], three[:ROWS]),
        "target": table(x[:ROWS], target[:ROWS]),
        "test": table(x[ROWS:], three[ROWS:]),
    }
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for file, text in data.items():
            (work / file).write_text(text)
        tasks = {"two": "-s 0 -w1 2.5", "three": "-s 0", "target": "-s 3"}
        reference = {
            "versions": {
                "numpy": np.__version__,
                "libsvm-tools": run(work, "dpkg-query -W -f ${Version} libsvm-tools"),
            },
            "data": data,
            "trained": [train(work, file, kernel, options) for file, options in tasks.items() for kernel in KERNELS],
            "nu": [
                train(work, file, kernel, f"-s {svm_type} -n 0.625")
                for file, svm_type in (("two", 1), ("three", 1), ("two", 2), ("target", 4))
                for kernel in KERNELS[:3]
            ],
            "others": [
                train(work, "two", "rbf", "-s 0 -b 1"),
                train(work, "three", "rbf", "-s 0 -b 1"),
                train(work, "three", "rbf", "-s 1"),
                train(work, "target", "rbf", "-s 4"),
                train(work, "target", "rbf", "-s 3", scaled=True),
            ],
            "exported": {name: exported(work, name) for name in ("classifier", "calibrated", "regressor", "oneclass")},
        }
    (TESTDATA / "reference.json").write_text(json.dumps(reference, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
