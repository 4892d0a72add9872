"""The other end of the tests, on the real liblsl. Run it only in a network namespace.

peer.py LIBRARY outlet FORMAT CHANNELS   publishes a ramp with a gap, until its input ends
peer.py LIBRARY inlet PREDICATE COUNT    prints COUNT markers, with their ages
"""

import ctypes as c
import json
import sys
from typing import Any

FORMATS = {"float32": 1, "double64": 2, "int32": 4, "int16": 5, "int8": 6, "int64": 7}
RATE = 100.0
PATIENCE = c.c_double(30)


def call(name: str, result: Any, *args: Any) -> Any:
    function = getattr(library, "lsl_" + name)
    function.restype = result
    value = function(*args)
    return c.c_void_p(value) if result is c.c_void_p else value


def outlet(kind: str, channels: int) -> None:
    info = call("create_streaminfo", c.c_void_p, b"Amp", b"EEG", channels, c.c_double(RATE), FORMATS[kind], b"amp-1")
    parent = call("append_child", c.c_void_p, call("get_desc", c.c_void_p, info), b"channels")
    for label, unit in [("O2", "microvolts"), ("Fp1", "millivolts"), ("R&D <µ>", "0")]:
        channel = call("append_child", c.c_void_p, parent, b"channel")
        call("append_child_value", c.c_void_p, channel, b"label", label.encode())
        call("append_child_value", c.c_void_p, channel, b"unit", unit.encode())
    out = call("create_outlet", c.c_void_p, info, 0, 360)
    if not call("wait_for_consumers", c.c_int, out, PATIENCE):
        sys.exit("no inlet came")
    start = call("local_clock", c.c_double) - 20
    for first in (0, 10, 20, *range(35, 95, 10)):  # liblsl stamps only the first sample of a chunk
        values = [(-1) ** k * i for i in range(first, first + 10) for k in range(channels)]
        last = c.c_double(start + (first + 9) / RATE)
        call("push_chunk_dt", c.c_int, out, (c.c_double * len(values))(*values), c.c_ulong(len(values)), last)
    sys.stdin.read()
    call("destroy_outlet", None, out)


def inlet(predicate: str, count: int) -> None:
    info, error = c.c_void_p(), c.c_int()
    if call("resolve_bypred", c.c_int, c.byref(info), 1, predicate.encode(), 1, PATIENCE) != 1:
        sys.exit("no stream was found")
    source = call("create_inlet", c.c_void_p, info, 360, 0, 1)
    full = call("get_fullinfo", c.c_void_p, source, PATIENCE, c.byref(error))
    offset = call("time_correction", c.c_double, source, PATIENCE, c.byref(error))
    call("open_stream", None, source, PATIENCE, c.byref(error))
    if error.value:
        sys.exit(f"error {error.value}")
    print(json.dumps({"Text": call("get_type", c.c_char_p, full).decode(), "Seconds": offset}), flush=True)
    for _ in range(count):
        text = c.c_char_p()
        stamp = call("pull_sample_str", c.c_double, source, c.byref(text), 1, PATIENCE, c.byref(error))
        age = call("local_clock", c.c_double) - (stamp + offset)
        print(json.dumps({"Text": (text.value or b"").decode(), "Seconds": age}), flush=True)
    call("destroy_inlet", None, source)


if __name__ == "__main__":
    library = c.CDLL(sys.argv[1])
    {"outlet": outlet, "inlet": inlet}[sys.argv[2]](sys.argv[3], int(sys.argv[4]))
