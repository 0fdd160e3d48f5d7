"""The five papers, one module each. Every claim is as printed in the copy used."""

from . import connectivity, fast, ports, recursive, reserves

PAPERS = (recursive.PAPER, ports.PAPER, fast.PAPER, connectivity.PAPER, reserves.PAPER)
