"""Running a command's work in a child process, so that Ctrl-C is heard at once."""

from collections.abc import Callable
from typing import Any, TypeVar

Returned = TypeVar("Returned")


def supervised(function: Callable[..., Returned], *args: Any) -> Returned:
    from umop.base.processes.supervisor import Limits, supervise
    from umop.base.processes.worker import Worker

    returned: Returned = supervise(Worker(function, *args), Limits())
    return returned
