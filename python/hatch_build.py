"""Builds the program into the wheel, for the platform that GOOS and GOARCH name.

With MEMBRANE_CUDA=1, on Linux, the wheel also gets membrane-cuda.
"""

import os
import platform
import runpy
import subprocess
import sysconfig
import tempfile
from importlib import metadata
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is static, so one Linux wheel serves glibc and musl alike.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}
CUDA_HEADERS = "nvidia-cuda-runtime-cu12"
WITH_CUDA = os.environ.get("MEMBRANE_CUDA") == "1"


class ProgramHook(BuildHookInterface[Any]):
    def dependencies(self) -> list[str]:
        return [CUDA_HEADERS] if WITH_CUDA else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        system, processor = self.call("go", "env", "GOOS", "GOARCH").split()
        native = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        tags = PLATFORMS.get(f"{system}/{processor}", native)

        programs = [Path(self.scratch.name, "membrane.exe" if system == "windows" else "membrane")]
        flags = ["-trimpath", "-ldflags=-s -w", "-o", str(programs[0])]
        self.call("go", "build", *flags, "./cmd/membrane", CGO_ENABLED="0")
        if WITH_CUDA:
            programs.append(self.build_cuda(system))
            glibc = platform.libc_ver()[1].replace(".", "_")
            tags = f"manylinux_{glibc}_{platform.machine()}" if glibc else native

        notices = Path(self.scratch.name, "NOTICES.txt")
        gather = runpy.run_path(str(Path(self.root, "python", "notices.py")))["gather"]
        notices.write_text(gather(Path(self.root), cuda=WITH_CUDA), encoding="utf-8")

        build_data["pure_python"], build_data["tag"] = False, f"py3-none-{tags}"
        build_data["shared_scripts"] = {str(path): path.name for path in programs}
        build_data["extra_metadata"] = {str(notices): notices.name}

    def build_cuda(self, system: str) -> Path:
        if system != "linux":
            raise RuntimeError("MEMBRANE_CUDA=1 needs Linux")
        program = Path(self.scratch.name, "membrane-cuda")
        settings = [f"CUDA_BINARY={program}"]
        for headers in metadata.distributions(name=CUDA_HEADERS):
            header = headers.locate_file("nvidia/cuda_runtime/include/cuda.h")
            settings.append(f"CUDA_HEADER={header}")
        self.call("make", "cuda", *settings)
        return program

    def call(self, *command: str, **settings: str) -> str:
        environment = {**os.environ, **settings}
        return subprocess.check_output(command, cwd=self.root, env=environment, text=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
