"""The five papers, one module each. Every claim is as printed in the copy used."""

from . import recursive

PAPERS = (recursive.PAPER,)
