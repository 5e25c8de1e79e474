"""Estimate the inner loops' cycles on a Neoverse V2, for NEON and for portable Go.

Usage: estimate_arm64.py TEST_BINARY [KERNEL ...], with the tests of package cpu built for arm64.
qemu lists every instruction that one call of BenchmarkInnerLoop runs, and llvm-mca times that list.
Its model takes every branch as predicted and every load as a hit.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

# LLVM 19's model issues 16 micro-operations a cycle. The core decodes at most 8 instructions.
MCA = [
    "llvm-mca-19",
    "-mtriple=aarch64",
    "-mcpu=neoverse-v2",
    "-dispatch=8",
    "-iterations=1",
    "-instruction-info=0",
]
MARK = "membrane/cpu.startOfTrace"
TRACED = re.compile(rf"membrane/kernels\.|membrane/cpu\..*NEON|{MARK}")


def output(command: list[str], text: str = "") -> str:
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


class Program:
    """The traced functions of a binary."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.ranges: dict[str, range] = {}
        for line in output(["llvm-nm-19", "--print-size", "--defined-only", path]).splitlines():
            start, size, kind, name = line.split(maxsplit=3)
            if kind in "tT" and TRACED.match(name) and "," not in name:
                self.ranges[name] = range(int(start, 16), int(start, 16) + int(size, 16))
        symbols = "--disassemble-symbols=" + ",".join(self.ranges)
        listing = output(["llvm-objdump-19", "--no-show-raw-insn", symbols, path])
        self.code = {
            int(at, 16): plain(text) for at, text in re.findall(r"(?m)^ +(\w+):\s+(.*)", listing)
        }

    def benchmark(self, pattern: str, *qemu_flags: str) -> str:
        flags = [
            "-test.run=^$",
            "-test.benchtime=1x",
            "-test.cpu=1",
            "-test.bench=InnerLoop/" + pattern,
        ]
        return output(["qemu-aarch64", *qemu_flags, self.path, *flags])

    def trace(self, kernel: str, way: str) -> tuple[list[str], float]:
        """The instructions of one call, and its units of work."""
        only = ",".join(f"{r.start:#x}+{len(r):#x}" for r in self.ranges.values())
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "trace")
            report = self.benchmark(
                f"^{kernel}$/{way}",
                "-singlestep",
                "-d",
                "exec,nochain",
                "-dfilter",
                only,
                "-D",
                str(log),
            )
            addresses = [int(at, 16) for at in re.findall(r"\[\w+/(\w+)/", log.read_text())]
        start = max(i for i, at in enumerate(addresses) if at in self.ranges[MARK])
        return [self.code[at] for at in addresses[start + 1 :]], float(
            re.findall(r"(\S+) units/op", report)[0]
        )


def plain(instruction: str) -> str:
    """Drop the addresses, and make a call a jump, since the trace holds what is called."""
    instruction = re.sub(r"0x\w+ <.*", "0", instruction)
    return "b 0" if instruction.startswith(("bl\t", "blr\t", "ret")) else instruction


def estimate(program: Program, kernel: str, way: str) -> tuple[float, float]:
    """Cycles for a unit of work, and those for which it keeps the four vector pipes busy."""
    instructions, units = program.trace(kernel, way)
    report = output(MCA, "\n".join(instructions))
    cycles = float(re.findall(r"Total Cycles: +(\d+)", report)[0])
    names = re.findall(r"(?m)^\[[\d.]+\] +- (\w+)", report)
    loads = report.split("Resource pressure per iteration:\n")[1].splitlines()[1].split()
    busy = sum(
        float(load)
        for name, load in zip(names, loads, strict=True)
        if "UnitV" in name and load != "-"
    )
    return cycles / units, busy / 4 / units


def main() -> None:
    program = Program(sys.argv[1])
    kernels = sys.argv[2:] or sorted(
        set(re.findall(r"InnerLoop/(\S+)/NEON", program.benchmark(".")))
    )
    print("Estimated cycles for a unit of work on a Neoverse V2; nothing here is measured.")
    print(f"{'kernel':<22}{'portable Go':>12}{'NEON':>8}{'speedup':>9}{'limit of the pipes':>20}")
    for kernel in kernels:
        (portable, _), (neon, limit) = (
            estimate(program, kernel, "portable"),
            estimate(program, kernel, "NEON"),
        )
        print(
            f"{kernel:<22}{portable:12.2f}{neon:8.2f}{portable / neon:9.2f}{limit:20.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
