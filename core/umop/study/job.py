"""The part of a study's run that happens in the fresh process."""

from __future__ import annotations

import platform
import sys
from contextlib import suppress
from functools import partial
from importlib import import_module, metadata
from typing import Any

from umop.api.job import Request, read_request
from umop.api.result import result_of
from umop.base.errors import UsageError
from umop.base.processes.worker import tell_parent
from umop.planning.interfaces import Planner
from umop.planning.monitor import Monitor
from umop.planning.registry import registry
from umop.study.peaks import search_with_peak
from umop.symbolic.backend import Backend


def study_job(request: Request) -> dict[str, Any]:
    """The report of `umop plan`, with the peaks. Libraries are imported before its clock starts."""
    import_module("umop.symbolic.setup")
    plugins = registry()
    with suppress(Exception):  # a front end loads its parser on first use, whatever it makes of the text
        plugins.parse([source._replace(text="\n") for source in request.sources], request.frontend)
    before = set(sys.modules)
    try:
        plugins.algorithm(request.algo)
        plugins.backend(request.backend)
    except UsageError as error:
        return {"status": "unavailable", "message": error.message}
    tell_parent("facts", {"versions": _versions(request, set(sys.modules) - before)})
    return _timed_report(request) | {"peak_megabytes": _peak_megabytes()}


def _timed_report(request: Request) -> dict[str, Any]:
    monitor = Monitor(partial(tell_parent, "facts"))
    run = read_request(request._replace(save=False, checkpoint=False), monitor)
    finished, peak_nodes = search_with_peak(run, monitor)
    report = result_of(run, finished, monitor.notes, {}).as_json()
    return report | {"seconds": monitor.seconds(), "peak_nodes": peak_nodes}


def _versions(request: Request, backend_modules: set[str]) -> dict[str, str]:
    versions = {"python": platform.python_version()}
    packages = {module.partition(".")[0] for module in backend_modules} - sys.stdlib_module_names
    for package in ("umop", *sorted(packages)):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    entries = registry().entries
    for _, origin in (entries[Backend][request.backend], entries[Planner][request.algo]):
        if origin and origin.dist:
            versions[origin.dist.name] = origin.dist.version
    return versions


def _peak_megabytes() -> float:
    if sys.platform == "linux":
        # getrusage would report the peak of the process that started this one, if that is higher.
        with open("/proc/self/status", "rb") as status:
            return next((int(line.split()[1]) for line in status if line.startswith(b"VmHWM")), 0) / 2**10
    elif sys.platform == "win32":
        import psutil

        return float(psutil.Process().memory_info().peak_wset) / 2**20
    else:
        import resource

        unit = 2**20 if sys.platform == "darwin" else 2**10
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
