"""A program of its own: JSON of a few pages on stdin, their PDF on stdout. Its argument is the folder of our fonts."""

import sys
from pathlib import Path

import typst

if __name__ == "__main__":
    source = Path(__file__).with_name("paint.typ")
    fonts = typst.Fonts("--system-fonts" in sys.argv, include_embedded_fonts=False, font_paths=[sys.argv[1]])
    compiler = typst.Compiler(source, font_paths=fonts, sys_inputs={"data": sys.stdin.buffer.read().decode()})
    sys.stdout.buffer.write(compiler.compile(format="pdf", pdf_tags=False))  # type: ignore[arg-type]
