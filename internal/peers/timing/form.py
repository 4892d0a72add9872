"""What the peer's half of a workload hands to the worker."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass
class Form:
    """One way for a peer to do a workload.

    name: the tool and its version, for the table; different for each form.
    run: the work that is timed. It is called many times.
    result: turns what run returned into the array of numbers that is compared
        with vigil's, in row-major order. It is not timed. Complex values become
        pairs of real and imaginary parts.
    """

    name: str
    run: Callable[[], Any]
    result: Callable[[Any], Any] = lambda value: value


class MissingPackage(Exception):
    """A Debian package, named by the argument, is not installed.

    A failed import need not be turned into this; the worker knows those.
    """
