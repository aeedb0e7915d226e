"""Builds the interpreter into the wheel, and into the checkout for an editable install.

It is built for this machine, or for those that EVAPFMU_WHEEL_PLATFORMS names, such as "all". The wheel still installs
anywhere: on another platform the first run builds the interpreter into the cache.
"""

import os
import sys
import types
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class InterpreterHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # A bare package stands in for ours, whose __init__ needs NumPy.
        sys.modules["evapfmu"] = package = types.ModuleType("evapfmu")
        package.__path__ = [str(Path(self.root, "evapfmu"))]
        from evapfmu.errors import EvapfmuError
        from evapfmu.files import write_atomically
        from evapfmu.fmi import prebuilt, toolchain

        named = os.environ.get("EVAPFMU_WHEEL_PLATFORMS", "").split()
        try:
            built = {prebuilt.shipped(each): prebuilt.build(each) for each in toolchain.find_platforms(named)}
        except EvapfmuError as error:
            if named:
                raise
            self.app.display_warning(f"The interpreter is left out of the wheel. {error}")
            return
        if version == "editable":
            write_atomically({place: library.read_bytes() for place, library in built.items()})
        else:
            places = {str(library): place.relative_to(self.root).as_posix() for place, library in built.items()}
            build_data["force_include"] |= places
