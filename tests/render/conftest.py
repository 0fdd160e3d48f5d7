import re
import shutil
import subprocess

import pytest

PREAMBLE = r"\documentclass[%s]{article}\usepackage{amsmath,amssymb,booktabs,longtable,tikz}\begin{document}"


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles a document, or pieces of one, and gives TeX's log. Anything overfull is a failure."""
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not installed")

    def run(*pieces, size="10pt"):
        source = "\n\n".join(pieces)
        if not source.startswith(r"\documentclass"):
            source = f"{PREAMBLE % size}\n{source}\n\\end{{document}}\n"
        (tmp_path / "paper.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300, check=False)
        log = (tmp_path / "paper.log").read_text(encoding="latin-1")
        assert done.returncode == 0, log[-1500:]
        assert not re.findall(r"Overfull .*|Missing character.*", log)
        return log

    return run


@pytest.fixture
def awkward_names():
    return [
        "R&D_1",
        "50%",
        r"\input{x}",
        "Zürich",
        "Щёлково",
        "東京",
        "Łódź ą ệ",
        "Αθήνα",
        '[a]<b>|~^"$#`--',
        "a\nb\0",
    ]
