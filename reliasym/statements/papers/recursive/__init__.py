"""Tsitsiashvili, Asymptotic analysis of reliability in recursively defined networks, by section."""

from ..paper import Paper
from . import asymptotics

PAPER = Paper(
    "recursive",
    "G. Sh. Tsitsiashvili, Asymptotic analysis of reliability in recursively defined networks, "
    "ProbStat Forum 2 (2009), 94-103",
    terminals="two",
    directed=True,
)

for _section in (asymptotics,):
    _section.add_to(PAPER)
