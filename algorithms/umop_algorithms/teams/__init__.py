"""Strong cyclic plans for teams, by using how little teamwork most of them need. Start reading at `ladder`.

A guess cuts the problem into stages. Each is a small part of it, which BDDs solve exactly, with the environment
as sets. A stage's rules are rules of the whole problem, and lead only where later stages have rules, so a wrong
guess costs only time. For the same reason nothing here can show that there is no plan.
"""

from __future__ import annotations

import umop


def is_team(task: umop.Task) -> bool:
    return len(task.stated_problem.system) > 1 and task.cover == "initial"
