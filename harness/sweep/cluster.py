"""Running tasks on a Dask cluster."""

from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from importlib import import_module
from typing import Any

from hybridsp.reference.errors import InputError

from .tasks import Outcome, Task, perform, worker_died

_SECONDS_TO_CONNECT = 10


def on_cluster(tasks: Sequence[Task], address: str) -> Generator[Outcome, None, None]:
    """Yield each outcome as it finishes. The scheduler repeats the tasks of a worker that dies."""
    try:
        dask: Any = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask; install hybridsp with its extra [dask]") from None
    try:
        client = dask.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        futures = dict(zip(client.map(perform, tasks, pure=False), tasks, strict=True))
        for future in dask.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except dask.KilledWorker:
                raise worker_died(futures[future]) from None
            except (CancelledError, dask.comm.CommClosedError):
                raise InputError(
                    f"lost the Dask scheduler at {address}; run the sweep again to resume"
                ) from None
            yield outcome
            future.release()
