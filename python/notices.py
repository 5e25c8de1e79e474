"""Gathers the notices of the libraries and fonts that are linked into the program.

As a script it prints them; with --cuda, those of membrane-cuda.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

NOTICE = re.compile(r"(third_party_)?licen[cs]e|copying|notice|patents|ofl", re.IGNORECASE)
# Some fonts keep their terms under another name.
FONT_TERMS = {"golang.org/x/image/font/gofont/": "font/gofont/ttfs/README"}
LISTING = (
    "{{if not .Standard}}{{if not .Module.Main}}"
    "{{.ImportPath}}\t{{.Dir}}\t{{.Module.Path}} {{.Module.Version}}\t{{.Module.Dir}}"
    "{{end}}{{end}}"
)


def notices_in(folder: Path) -> set[Path]:
    named = [path for path in folder.iterdir() if NOTICE.match(path.name)]
    files = {file for path in named for file in (path.rglob("*") if path.is_dir() else [path])}
    return {file for file in files if file.is_file() and file.suffix != ".go"}


def gather(root: Path, cuda: bool) -> str:
    def go(*words: str) -> str:
        environment = {**os.environ, "CGO_ENABLED": str(int(cuda))}
        return subprocess.check_output(["go", *words], cwd=root, env=environment, encoding="utf-8")

    goroot, release = go("env", "GOROOT", "GOVERSION").splitlines()
    # PyPI's Go lacks the licence at its root. Go's own vendored packages have the same.
    found = {
        release: notices_in(Path(goroot))
        or notices_in(Path(goroot, "src/vendor/golang.org/x/crypto"))
    }
    tags = "cuda" if cuda else ""
    for line in go("list", "-deps", f"-tags={tags}", "-f", LISTING, "./cmd/membrane").splitlines():
        package, folder, module, top = line.split("\t")
        files = found.setdefault(module, set())
        for parent in [Path(folder), *Path(folder).parents]:
            if parent.is_relative_to(top):
                files |= notices_in(parent)
        files |= {
            Path(top, terms) for font, terms in FONT_TERMS.items() if package.startswith(font)
        }

    sections = ["membrane holds the libraries and fonts below, each under its own terms."]
    for module, files in sorted(found.items()):
        if not files:
            raise RuntimeError(f"found no licence for {module}")
        for file in sorted(files):
            text = file.read_text(encoding="utf-8", errors="replace").strip()
            sections.append(f"{'=' * 80}\n{module}: {file.name}\n\n{text}")
    return "\n\n".join(sections) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(gather(Path(__file__).parents[1], "--cuda" in sys.argv).encode())
