"""A report's figure, for a notebook or a paper."""

import os
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from ._program import Error

CONVERTER = "rsvg-convert"
PIXELS_PER_INCH = "300"


@dataclass(frozen=True)
class Figure:
    name: str
    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg

    def save(self, path: str | os.PathLike[str]) -> None:
        """As SVG, PDF, EPS or PNG, by the extension. All but the first need `rsvg-convert`."""
        kind, content = Path(path).suffix.lower().removeprefix("."), self.svg.encode()
        if kind not in ("svg", "pdf", "eps", "png"):
            raise Error(f"{path}: a figure's file must end with .svg, .pdf, .eps or .png")
        words = [CONVERTER, "--format", kind]
        if kind == "png":
            words += ["--dpi-x", PIXELS_PER_INCH, "--dpi-y", PIXELS_PER_INCH, "-b", "white"]
        try:
            if kind != "svg":
                content = subprocess.run(
                    words, input=content, capture_output=True, check=True
                ).stdout
        except FileNotFoundError:
            raise Error(f"{path}: this needs {CONVERTER}, from the package librsvg2-bin") from None
        except subprocess.CalledProcessError as error:
            raise Error(f"{path}: {error.stderr.decode(errors='replace')}") from None
        Path(path).write_bytes(content)
