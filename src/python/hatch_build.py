"""Puts the self-contained tool into the wheel.

DFO_RUNTIME names the .NET runtime to build for, by default this machine's. DFO_PUBLISHED names a folder that holds
the tool for that runtime already.
"""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PLATFORMS = {
    "linux-x64": "linux_x86_64",
    "linux-arm64": "linux_aarch64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
}


def own_runtime() -> str:
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, "linux")
    return f"{system}-{'arm64' if platform.machine().lower() in ('arm64', 'aarch64') else 'x64'}"


def publish(project: Path, runtime: str, work: Path) -> Path:
    off = ["RunAnalyzers", "PublishDocumentationFile", "PublishReferencesDocumentationFiles"]
    command = ["dotnet", "publish", str(project), "-c", "Release", "-r", runtime, "--self-contained", "--nologo"]
    places = ["--artifacts-path", str(work / "build"), "-o", str(work / "tool")]
    subprocess.run([*command, *places, "-p:DebugType=none", *(f"-p:{name}=false" for name in off)], check=True)
    return work / "tool"


class ToolHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.work = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        runtime = os.environ.get("DFO_RUNTIME") or own_runtime()
        if runtime not in PLATFORMS:
            raise ValueError(f"DFO_RUNTIME is {runtime}, and must be one of {', '.join(PLATFORMS)}.")
        sources = Path(self.root).parent
        tool = os.environ.get("DFO_PUBLISHED") or publish(sources / "Dfo.Cli", runtime, Path(self.work.name))
        build_data["force_include"] |= {str(tool): "dfo/bin", str(sources.parent / "LICENSE"): "dfo/LICENSE"}
        build_data |= {"pure_python": False, "tag": f"py3-none-{PLATFORMS[runtime]}"}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.work.cleanup()
