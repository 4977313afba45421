"""Files that bring a warning or an error, each with the advice that fits it and its true size."""

from tests.support.reading import workbook

RING = "".join(f"{a}o,{b}o\n" for a, b in zip("BCDFGHJKL", "CDFGHJKLB", strict=True))
RELATIONS = '*Vertices 3\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "avoids"\n1 3\n2 3\n'
FLAGS = "".join(f"{v} {v * 2 + 1} {v % 2}\n" for v in (3, 1, 4, 7, 5, 9, 2, 6))

MISLEADING = {
    "a header": (f"Geber,Nehmer\n{RING}", "header=True", (9, 9)),
    "no header": (f"Geber,Nehmer\n{RING}", "header=False", (11, 10)),
    "a line of counts": ("5 4\n1 2\n2 3\n3 4\n4 5\n", "skip=1", (5, 4)),
    "colons": ("a:b\nb:c\n", "separator=':'", (3, 2)),
    "a comment": ("ann bob\n#see bob\nbob cy\n", "comment='#'", (3, 2)),
    "an encoding": ("김민,이서\n".encode("cp949"), "encoding='cp949'", (2, 1)),
    "neighbours": ("Ada,Bo,Cy\nBo,Cy\nCy,Di\n", "format='adjacency-list'", (4, 4)),
    "other ends": (
        "mentor,guest,host\nAda,Bo,Cy\nBo,Cy,Di\nCy,Ada,Bo\nDi,Ada,Cy\nAda,Di,Bo\n",
        "columns=(0, 2)",
        (4, 5),
    ),
    "measurements": ("a,b\n1,0.5\n", "columns=(0, 1)", (2, 1)),
    "like a vertex table": ("Id,Label\n1,Ada\n2,Bo\n3,Cy\n", "columns=(0, 1)", (6, 3)),
    "like lists": ("from,to\nx,p;q\ny,q;r\nx,r;p\n", "columns=(0, 1)", (5, 3)),
    "two weights": ("from,to,calls,minutes\na,b,1,0\nb,c,2,5\n", "weight='minutes'", (3, 1)),
    "two times": ("from,to,sent,date\na,b,1,2\nb,c,2,5\n", "time='date'", (3, 2)),
    "flags": (FLAGS, "weight=2", (12, 5)),
    "no flags": (FLAGS, "weight=False", (12, 8)),
    "a word for a weight": ("from,to,weight\na,b,1\nb,c,high\n", "weight=False", (3, 2)),
    "shared ids": ("beeId,siloId\n1,1\n1,2\n2,1\n", "two_mode=True", (4, 3)),
    "bare incidence": ("1 0 1 0\n0 1 1 0\n1 1 0 1\n", "two_mode=True", (7, 7)),
    "labelled counts": (",a,b,c,d\nRose,0,2,1,0\nIris,3,0,0,0\n", "two_mode=True", (6, 3)),
    "a pivot table": (",a,b,c\na,0,1,0\nb,1,0,1\n", "format='matrix'", (3, 2)),
    "a wide Matrix Market": (
        "%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n2 3\n",
        "two_mode=True",
        (5, 2),
    ),
    "relations": (RELATIONS, "part='likes'", (3, 1)),
    "another sheet": (workbook(a=[["id", "x"], ["A", 0.5]], b=[[1, 2]]), "part='b'", (2, 1)),
}
