"""Run the peer's half of one workload, a request at a time.

Usage: worker.py MODULE WORKLOAD

The working directory holds inputs.json, which maps each input's name to its
shape, and NAME.f64 with its little-endian values. The inputs become the keyword
arguments of the workload's function in MODULE_peer.py, which returns a list of
Form.

Each reply is a line of JSON. The first is {"forms": names}. A request is a line
"FORM CALLS", answered by {"seconds": the processor time of that many calls}.
Zero calls write the last result to result.out instead. {"missing": Debian
package} or {"error": traceback} is the last reply.
"""

import ctypes
import gc
import importlib
import json
import os
import sys
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from form import MissingPackage


def keep_freed_memory() -> None:
    """Spare the peer a page fault for every page of every result.

    The peers allocate their results, where vigil reuses them, and glibc would
    hand large ones back to the system between calls.
    """
    m_trim_threshold, m_mmap_max = -1, -4
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(m_trim_threshold, 1 << 30)
        mallopt(m_mmap_max, 0)


def serve(module: str, workload: str) -> Iterator[dict[str, Any]]:
    import numpy as np  # Here, so that its absence is reported like any other's.

    shapes = json.loads(Path("inputs.json").read_text())
    inputs = {name: np.fromfile(f"{name}.f64", "<f8").reshape(shape) for name, shape in shapes.items()}
    forms = getattr(importlib.import_module(f"{module}_peer"), workload.replace("-", "_"))(**inputs)
    gc.freeze()  # Collections need not walk the imported modules.
    yield {"forms": [form.name for form in forms]}

    value = None
    for request in sys.stdin:
        index, calls = map(int, request.split())
        form = forms[index]
        if calls == 0:
            result = np.asarray(form.result(value))
            result.astype("<c16" if np.iscomplexobj(result) else "<f8").tofile("result.out")
        start = time.process_time()
        for _ in range(calls):
            value = None  # Frees the last result, so that the next can reuse its memory.
            value = form.run()
        yield {"seconds": time.process_time() - start}


def main() -> None:
    # Whatever a library prints must not mix with the replies.
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    keep_freed_memory()
    try:
        for reply in serve(*sys.argv[1:]):
            print(json.dumps(reply), file=replies)
        return
    except KeyboardInterrupt:
        return
    except ModuleNotFoundError as error:
        reply = {"missing": "python3-" + str(error.name).partition(".")[0]}
    except MissingPackage as error:
        reply = {"missing": str(error)}
    except Exception:
        reply = {"error": traceback.format_exc()}
    print(json.dumps(reply), file=replies)


if __name__ == "__main__":
    main()
