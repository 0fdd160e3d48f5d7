"""On the command line, advice names flags, and those flags settle the question."""

import shlex

import pytest

from reliasym.cli import main


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Our X,Y,Z\n1,2,3\n2,3,1\n1,3,2", "--ends 'Our X' Y"),
        ("40 1 2\n17 2 3\n25 1 3", "--ends 2 3"),
        ("1 2 3\n3 1 2\n2 4 1\n4 3 1", "--ends 1 2"),
        ("Kiel,Jena\nUlm,Bonn", "--ends Kiel Jena"),
        ("3 3\n1 2\n2 3\n3 1", "--ends 1 2"),
        ("0 2 0\n2 0 1\n0 1 0", "--format weighted-matrix"),
        ("0 1 1\n0 0 1\n0 0 0", "--undirected"),
        ("A: B, C\nB: D\nC: D", "--format adjlist"),
        ("From,To\n1,2\n2,3\nTotal,2", "--no-comments"),
        ("A -- B\n# B -- C", "--comments"),
    ],
)
def test_advice_gives_flags(tmp_path, monkeypatch, capsys, text, flags):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.txt").write_text(text)
    main(["info", "net.txt"])
    told = capsys.readouterr().err
    assert flags in told
    assert "=" not in told
    assert main(["info", "net.txt", *shlex.split(flags)]) == 0
    assert "warning" not in capsys.readouterr().err


def test_a_name_that_looks_like_an_option_is_left_alone(tmp_path, capsys):
    path = tmp_path / "net.csv"
    path.write_text("from,to\n{merge=True},a\na,{MERGE=TRUE}")
    assert main(["info", str(path)]) == 0
    assert "'{merge=True}' and '{MERGE=TRUE}' differ only in case" in capsys.readouterr().err
