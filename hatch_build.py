"""Compiles guided search's kernel while a wheel is built. Without a C compiler, the wheel is pure Python.

After a change to the kernel in a checkout, `python hatch_build.py` compiles it again in place.
"""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any
from zlib import crc32

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "umop_algorithms.guided.kernel"
KERNEL = Path(__file__).parent / "algorithms" / PACKAGE.replace(".", "/")
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}
_OWN_IMPORT = re.compile(rf"^from {re.escape(PACKAGE)}\.(\w+) import .*$", re.MULTILINE)
_FUTURE = "from __future__ import annotations\n"


def joined_source() -> str:
    """All modules as one, so that calls between them are C calls, with no .pxd files to keep in step."""
    checksum, sources = 0, {}
    for path in sorted(KERNEL.glob("*.py"), key=lambda path: path.name):
        checksum = crc32(path.read_bytes(), checksum)
        sources[path.stem] = path.read_text(encoding="utf-8")
    del sources["__init__"]
    order = TopologicalSorter({name: _OWN_IMPORT.findall(text) for name, text in sources.items()})
    bodies = [_OWN_IMPORT.sub("", sources[name]).replace(_FUTURE, "") for name in order.static_order()]
    return "\n".join([_FUTURE, f"SOURCE_CHECKSUM = {checksum}", *bodies])


def compile_kernel(folder: Path) -> Path:
    from Cython.Build import cythonize
    from setuptools import Distribution, Extension

    source = folder / "_compiled.py"
    source.write_text(joined_source(), encoding="utf-8")
    flags = [] if os.name == "nt" else ["-O2", "-g0"]
    extension = Extension(f"{PACKAGE}._compiled", [str(source)], extra_compile_args=flags)
    modules = cythonize([extension], compiler_directives=DIRECTIVES, quiet=True)
    command: Any = Distribution({"ext_modules": modules}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(folder)
    command.ensure_finalized()
    command.run()
    return Path(command.get_ext_fullpath(extension.name))


def install_in_place(library: Path) -> None:
    (KERNEL / library.name).unlink(missing_ok=True)  # a running process may have the old one mapped
    shutil.copy(library, KERNEL)


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if os.environ.get("UMOP_COMPILED") == "0":
            return
        try:
            library = compile_kernel(Path(self._scratch.name))
        except Exception as error:
            self.app.display_warning(f"umop's inner loop is not compiled, and will run slowly: {error}")
            return
        if version == "editable":
            install_in_place(library)
        else:
            build_data["force_include"][str(library)] = f"{PACKAGE.replace('.', '/')}/{library.name}"
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        install_in_place(compile_kernel(Path(scratch)))
