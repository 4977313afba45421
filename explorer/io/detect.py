"""The format of a text file, by its content. Its name counts only where content cannot tell."""

import re

from explorer.errors import InputError
from explorer.io.formats.metis import looks_like_metis
from explorer.io.formats.sif import looks_like_sif

_HEAD_BYTES = 65_536
_COMMENTS = r"(?:\s*+(?:[#%]|//|```)[^\n]*+)*+\s*+"
_XML_PROLOGUE = r"(?:\s*+(?:<\?.*?\?>|<!--.*?-->|```\w*))*+\s*+"
_GML_PAIRS = r'(?:[A-Za-z]\w*+\s++(?:"[^"]*+"|[\w.+-]++)' + _COMMENTS + "){0,20}?"
_SIGNS = {
    "matrix-market": r"\s*(```\w*\s*)?%+\s*MatrixMarket",
    "pajek": _COMMENTS + r"(\*network\b|([^\n]*+\n){0,10}?[ \t]*+\*vertices\s+\d)",
    "dl": r"\s*dl[\s,]+(n[rcm]?\s*=?\s*\d|format\b)(.*\bdata\s*:|.*\blabels\s*:|.*\ndata\n)",
    "gdf": _COMMENTS + r"(node|edge)def>",
    "gml": _COMMENTS + _GML_PAIRS + r"graph\s*\[",
    "graphml": _XML_PROLOGUE + r"<(!DOCTYPE\s+|\w+:)?graphml\b",
    "gexf": _XML_PROLOGUE + r"<(!DOCTYPE\s+|\w+:)?gexf\b",
    "json": _COMMENTS + r"""(\{\s*(["'}]|//|$)|\[\s*([\[{\]"]|$|-?\d[\d.]*\s*,))""",
}
_NOT_READ = {
    _XML_PROLOGUE + r"<(!DOCTYPE\s+html|html|head|body)\b": (
        "a web page. Download the data file itself, not the page that shows it"
    ),
    r"\s*<(\?xml|!DOCTYPE|!--)|\s*<\w+(\s+xmlns|>\s*<)": (
        "XML, but neither GraphML nor GEXF. Export it as one of those"
    ),
    _COMMENTS + r'(/\*.*?\*/\s*)?(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{': (
        "a Graphviz DOT file. Convert it to GML with Graphviz's gv2gml"
    ),
    r"(c\b[^\n]*+\n)*+p (edge|col|sp|tw|ds|cep) +\d": "a DIMACS file. Keep only its lines of edges",
    r"\s*\[?\([^(),\n]+,[^()\n]+\),?\s*(\(|\]|$)": "Python's text for pairs. Save them as CSV",
    r"\s*\*(node|tie) data": "a VNA file. Export it from NetDraw as Pajek",
    _COMMENTS + r"\*nodes\b": "a Network Workbench file. Export it as GraphML",
    _COMMENTS + r"LEDA\.GRAPH|\s*\(tlp\b": "a LEDA or Tulip file. Export it as GML",
    r"(t [#\d][^\n]*+\n)v \d": "a list of v and e lines. Keep only the e lines",
    r"1 [^\n]++\n2 [^\n]++\n(\d++ [^\n]++\n)*+#\n\d|(\d++ [^\d\s][^\n]*+\n)++#\n\d": (
        "in Trivial Graph Format. Export it as GraphML"
    ),
    r"#[^\n]*+\n# GMT [^\n]*+\n#[^\n]*+\n(\S+ \d+\n)++\S+ \{": (
        "networkx's multiline adjacency list. Save it with write_edgelist"
    ),
    r"\{\\rtf": "rich text. Save it as plain text",
    r"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull",
    r"(\(dp0|\(lp0|ccopy_reg)\n": "a pickle, which is never opened. Save the data as CSV",
}
_ADJACENCY_LIST = re.compile(
    rb"#[^\n]*+\n# GMT [^\n]*+\n#[^\n]*+\n[^{]*+\Z"  # The heading that networkx writes.
    rb"|(\w++:([ \t]++\w++)*+[ \t]*+(\n++|\Z)){2,}+\w*+\Z"
)
_BY_SUFFIX = {
    ".gml": "gml",
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".adjlist": "adjacency-list",
}
_FLAGS = re.IGNORECASE | re.DOTALL


def marked_format(data: bytes) -> str | None:
    """The format that the text begins like, if it is one that cannot be taken for a table."""
    head = data[:_HEAD_BYTES].decode(errors="ignore")
    for name, sign in _SIGNS.items():
        if re.match(sign, head, _FLAGS):
            return name
    for sign, what in _NOT_READ.items():
        if re.match(sign, head, _FLAGS):
            raise InputError(f"This is {what}.")
    return None


def _is_lgl(head: bytes) -> bool:
    """Whether the text is LGL, where "# name" heads a vertex's neighbours and is no comment."""
    owners = re.findall(rb"(?m)^# (\S+)$", head)
    if not head.startswith(b"# ") or len(owners) < 2 or len(owners) != head.count(b"#"):
        return False
    rows = [line.split() for line in head.splitlines()[:-1] if line[:1] != b"#"]
    is_narrow = all(len(row) <= 2 for row in rows)
    return is_narrow and not set(owners).isdisjoint(row[0] for row in rows if row)


def text_format(data: bytes, suffix: str) -> str | None:
    """The format of a text file, or None for rows and columns, which may be edges or a matrix."""
    if marked := marked_format(data):
        return marked
    if _is_lgl(data[:_HEAD_BYTES]):
        raise InputError("This is an LGL file. Save it from igraph as NCOL or GraphML.")
    if _ADJACENCY_LIST.match(data[:_HEAD_BYTES]):
        return "adjacency-list"
    if looks_like_sif(data[:_HEAD_BYTES], suffix):
        return "sif"
    if looks_like_metis(data, suffix):
        return "metis"
    if suffix == ".mtx" and re.match(rb"(%[^\n]*\n)*+\s*(\d+) +\2 +\d+ *\n", data):
        return "matrix-market"
    # A file that is cut short may have lost its sign, but a table with the wrong name has none.
    has_syntax = suffix == ".adjlist" or re.search(rb'[<\["]', data[:_HEAD_BYTES])
    return _BY_SUFFIX.get(suffix) if has_syntax else None
