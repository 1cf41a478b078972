"""Plugins that the command finds as it finds installed ones."""

import os


def install(folder, modules, points=None):
    """The environment in which `modules`, from name to source, are the distribution `extra 1.5`."""
    for name, source in modules.items():
        (folder / f"{name}.py").write_text(source)
    (info := folder / "extra-1.5.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: extra\nVersion: 1.5\n")
    lines = points or [f"{name} = {name}" for name in modules]
    (info / "entry_points.txt").write_text("\n".join(["[umop]", *lines]))
    path = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(path)}
