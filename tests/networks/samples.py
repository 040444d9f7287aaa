"""Small files in each format, with the people and ties that its rules give."""

TRIO = '*Vertices 3\n1 "Al"\n2 "Bea"\n3 "Cal"\n'
NODES = '<node id="Al"/><node id="Bea"/><node id="Cal"/>'
YED = '<node id="{}"><data key="g"><y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode></data></node>'


def graphml(body, keys="", direction="undirected"):
    opening = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:yed">'
    return f'{opening}\n{keys}\n<graph edgedefault="{direction}">\n{body}\n</graph></graphml>'


def gexf(edges, before="", mode="static"):
    nodes = '<nodes><node id="1" label="Al"/><node id="2" label="Bea"/><node id="3" label="Cal"/></nodes>'
    return (
        '<?xml version="1.0"?>\n<gexf xmlns="http://gexf.net/1.3" version="1.3">'
        f"<meta><description>once graphml</description></meta>\n"
        f'<graph mode="{mode}">{before}{nodes}\n<edges>{edges}</edges></graph></gexf>'
    )


def gml(edges, top=""):
    nodes = "".join(f' node [ id {i} label "{name}" ]\n' for i, name in enumerate(["Al", "Bea", "Cal"], 1))
    return f"graph [\n {top}\n{nodes} {edges}\n]\n"


# Each is the text, the number of people, the ties, and perhaps words of the note.
READ = {
    "matrix of 0 and 1": ("0,1,1,0\n1,0,0,0\n1,0,0,1\n0,0,1,0\n", 4, "1-2 1-3 3-4"),
    "matrix of weights": ("0,4,6,9\n4,0,0,0\n6,0,0,8\n9,0,8,0\n", 4, "1-2:4 1-3:6 1-4:9 3-4:8"),
    "matrix named in a comment": ("# Al, Bea, Cal\n0, 0, 1\n0, 0, 1\n1, 1, 0\n", 3, "Al-Cal Bea-Cal"),
    "matrix with NA": (
        '"","Al","Bea","Cal"\n"Al",NA,NA,NA\n"Bea",1,0,1\n"Cal",0,2,0\n',
        *(3, "Bea>Al Bea>Cal Cal>Bea:2", "2 missing cells"),
    ),
    "matrix with R's names": ('"","X1","A.B"\n"1",0,3\n"A B",3,0\n', 2, "1-A~B:3"),
    "half a matrix": (",a,b,c\na,,,\nb,1,,\nc,1,1,\n", 3, "b>a c>a c>b", "one triangle"),
    "Pajek's lists": (TRIO + "*Edgeslist\n1 2 3\n2 3\n", 3, "Al-Bea Al-Cal Bea-Cal"),
    "Pajek's lists of arcs": (TRIO + "*Arcslist\n1 2 3\n", 3, "Al>Bea Al>Cal"),
    "Pajek with no arcs": (TRIO + "*Arcs\n*Edges\n1 2\n3 2\n", 3, "Al-Bea Bea-Cal"),
    "Pajek with both": (TRIO + "*Arcs\n3 1 2\n*Edges\n1 2\n", 3, "Cal>Al:2 Al>Bea Bea>Al"),
    "Pajek's matrix": (TRIO + "*Matrix\n0 2 0\n0 0 1\n0 0 0\n", 3, "Al>Bea:2 Bea>Cal"),
    "Pajek project": (
        f"% made\n*Network town\n{TRIO}*Edges\n1 3 c Red\n\n*Partition ward\n*Vertices 3\n1\n2\n2\n",
        *(3, "Al-Cal", "'ward' not used"),
    ),
    "Pajek's namesakes": ('*Vertices 3\n1 "Al"\n2 "Al"\n3 "B"\n*Edges\n1 3\n2 3\n', 3, "Al~(1)-B Al~(2)-B"),
    "Pajek without labels": ("*Vertices 5\n*Edges\n1 2\n2 4\n", 5, "1-2 2-4"),
    "Pajek's decimal commas": (TRIO + "*Edges\n1 2 0,25\n2 3 1,5\n", 3, "Al-Bea:0.25 Bea-Cal:1.5"),
    "Matrix Market pattern": (
        "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 1",
        4,
        "1-2 1-3",
    ),
    "Matrix Market general": (
        "%MatrixMarket matrix coordinate real general\n%\n3 3 2\n1 2 0.5\n3 2 2\n",
        *(3, "1>2:0.5 3>2:2"),
    ),
    "DL matrix": ("dl n = 3 format = fullmatrix\ndata:\n0 1\n0 1 0 2 0 2 0\n", 3, "1-2 2-3:2"),
    "DL with labels": ('DL N=2\nlabels:\nAl,"Bea B"\ndata:\n0 3\n0 0\n', 2, "Al>Bea~B:3"),
    "DL embedded": ("dl n=2 labels embedded\ndata:\nAl Bea\nBea 1 0\nAl 0 2\n", 2, "Bea>Al Al>Bea:2"),
    "DL half": ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n1\n0 4\n", 3, "1-2 2-3:4"),
    "DL upper half": ("dl n=3 format=upperhalf\ndata:\n0 1 0\n0 4\n0\n", 3, "1-2 2-3:4"),
    "DL edge list": (
        "dl n=4 format=edgelist1\nlabels embedded:\ndata:\nAl Bea 2\nBea Cal\n",
        4,
        "Al>Bea:2 Bea>Cal",
    ),
    "DL node list": ("dl n=3, format=nodelist1\ndata:\n1 2 3\n2\n", 3, "1>2 1>3"),
    "KONECT": ("% asym positive\n% 2 4 4\n1 2\t3 1200000000\n3 2\t1 1200000900\n", 4, "1>2:3 3>2", "'time'"),
    "KONECT mutual": ("% sym unweighted\n1 2\n2 3\n", 3, "1-2 2-3"),
    "SNAP": (
        "# Directed graph: a.txt\n# Nodes: 4 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n2\t1\n",
        4,
        "0>1 2>1",
    ),
    "SNAP cut short": ("# Undirected graph: a\n# Nodes: 3 Edges: 9\n0\t1\n2\t1\n", 3, "0-1 1-2", "cut short"),
    "Gephi": (
        "Source,Target,Type,Id,Weight\nAl,Bea,Directed,0,2\nBea,Cal,Undirected,1,1\n",
        3,
        "Al>Bea:2 Bea>Cal Cal>Bea",
    ),
    "GraphML's Weight": (
        graphml(
            NODES + '<edge source="Al" target="Cal"><data key="k">7</data></edge>',
            '<key id="k" for="edge" attr.name="WEIGHT" attr.type="int"/>',
        ),
        *(3, "Al-Cal:7"),
    ),
    "GraphML's defaults": (
        graphml(
            NODES + '<edge source="Al" target="Cal" directed="true"/>',
            '<key id="k" for="all" attr.name="weight" attr.type="double"><default>4</default></key>',
        ),
        *(3, "Al>Cal:4"),
    ),
    "yEd's boxes": (
        graphml(
            f'<node id="box"><graph edgedefault="directed">{YED.format(1, "Al")}{YED.format(2, "Bea")}'
            f'<edge source="1" target="2"/></graph></node>{YED.format(3, "Cal")}'
            '<edge source="3" target="1"/>',
            '<key id="g" for="node" yfiles.type="nodegraphics"/>',
            "directed",
        ),
        *(3, "Al>Bea Cal>Al", "1 box"),
    ),
    "GEXF 1.3": (
        gexf('<edge source="1" target="2" weight="3.0"/><edge source="3" target="2"/>'),
        3,
        "Al-Bea:3 Bea-Cal",
    ),
    "GEXF in time": (
        gexf('<edge source="1" target="2" type="directed" start="1"/>', mode="dynamic"),
        3,
        "Al>Bea",
        "times",
    ),
    "GML's exponents": (gml("edge [ source 1 target 2 weight 2e-07 ]"), 3, "Al-Bea:2e-7"),
    "GML's value": (
        gml("edge [ source 1 target 2 value 6 ]", "directed 1"),
        3,
        "Al>Bea",
        "not used: 'value'",
    ),
    "header in a comment": ("# source target id weight\n5 6 90 2\n6 7 91 3\n", 3, "5-6:2 6-7:3", "'id'"),
    "R's NA": ('"from","to"\n"Al","NA"\n"Bea",NA\n"Cal",NA\n', 4, "Al-NA"),
    "names like NA": ("from,to\nAl,Na\nNan,Null\nNa,Nan\n", 4, "Al-Na Nan-Null Na-Nan"),
    "pandas' floats": ("from,to\n5,6.0\n6,7.0\n8,\n", 4, "5-6 6-7"),
    "R's exponents": ('"from","to"\n2e+05,17\n18,200000\n', 3, "200000-17 18-200000"),
    "people called as columns are": ("p1,p2\np2,p3\n", 3, "p1-p2 p2-p3"),
    "numbered columns": ("node1,node2\n4,5\n5,6\n", 3, "4-5 5-6"),
    "R's matrix without row names": ("V1,V2,V3\n0,1,0\n1,0,1\n0,1,0\n", 3, "V1-V2 V2-V3"),
    "leading zeros": ("007,7\n7,1.10\n1.1,7\n", 4, "007-7 7-1.10 1.1-7"),
    "a quoted hash": ('from,to\n"#1",Al\nAl,Bea\n', 3, "#1-Al Al-Bea"),
    "a bare hash": ("from,to\nAl,#1\n#1,Bea\n#Cal,Al\n", 3, "#1-Al #1-Bea", "line 4 read as comments"),
    "remarks": ("from,to\nAl,Bea  # cousins, too\nBea,Cal\n", 3, "Al-Bea Bea-Cal", "1 remark"),
    "a hash in names": ("Al,Room # 1\nRoom # 1,Bea\n", 3, "Al-Room~#~1 Bea-Room~#~1"),
    "a second relation": (
        "ego,friend,boss\nAl,Bea,Cal\nBea,Cal,Al\n",
        3,
        "Al-Bea Bea-Cal",
        "'boss' holds people",
    ),
    "networkx's attributes": ("a b {'calls': 3}\nb c {'calls': 1}\n", 3, "a-b b-c", "not used: 'calls'"),
}

# Each is the text, and the ties that each piece of advice gives, in order.
ADVISED = {
    "relations": (TRIO + '*Arcs :1 "asks"\n1 2\n*Edges :2 "likes"\n2 3\n', ["Al>Bea"]),
    "networks": (f"*Network a\n{TRIO}*Edges\n1 3\n*Network b\n{TRIO}*Edges\n1 2\n", ["Al-Cal"]),
    "DL's matrices": ("dl n=2 nm=2\nmatrix labels:\nx y\ndata:\n0 1 0 0\n0 0 5 0\n", ["1>2"]),
    "GML's graphs": (gml("edge [ source 1 target 3 ]") + gml(""), ["Al-Cal"]),
    "GEXF's kinds": (
        gexf('<edge source="1" target="2" kind="a"/><edge source="1" target="3" kind="b"/>'),
        ["Al-Bea"],
    ),
    "times last": ("from,to,when\n7,8,1500000000\n8,9,1500000001\n8,7,1500000002\n", ["7-8:2 8-9"]),
    "nominations": ("pupil,pal1,pal2\nAl,Bea,Cal\nBea,Al,\nCal,,\n", ["Al>Bea Al>Cal Bea>Al"]),
    "two weights": ("from,to,visits,km\na,b,1,2\nb,c,2,3\n", ["a-b b-c", "a-b b-c:2", "a-b:2 b-c:3"]),
    "signed": ("a,b,1\nb,c,-2\nc,d,0\n", ["a-b"]),
    "words for weights": ("from,to,weight\na,b,1\nb,c,often\n", ["a-b b-c"]),
    "signed matrix": (",a,b\na,0,-1\nb,2,0\n", ["b>a"]),
    "signed GML": (gml("edge [ source 1 target 2 weight -1 ] edge [ source 1 target 3 ]"), ["Al-Cal"]),
    "signed Pajek": (TRIO + "*Edges\n1 2 -1\n2 3 2\n", ["Bea-Cal"]),
    "a triangle": ("1 2 3\n2 3 1\n3 1 2\n", ["1-2:2 1-3:3 2-3", "1-2:3 2-3 1-3:2"]),
    "numbers or weights": ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n", ["1-2 2-3", "1-2 1-3:2 1-4:3 2-3 3-4"]),
    "both kinds are people": (
        "graph [ node [ id 1 bipartite 0 ] node [ id 2 bipartite 1 ] edge [ source 1 target 2 ] ]",
        ["1-2"],
    ),
}

REFUSED = {
    "% bip unweighted\n1 1\n2 1\n": "not all people",
    '*Vertices 3 2\n1 "a"\n*Edges\n1 3\n': "not all people",
    "dl nr=2 nc=3\ndata:\n1 0 1\n0 1 1\n": "not all people",
    "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n": "not all people",
    "%%MatrixMarket matrix coordinate real general\n3 3 1\n1 3 2,5\n": "n.csv:3: '1 3 2,5' is no entry",
    "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 3 2\n": "cannot be read as Matrix Market",
    "dl n=3\ndata:\n0 1 0\n1 0 0\n": "ends before the matrix",
    "*Vertices 2\n*Edges\n1 3\n": "n.csv:3: a tie names '3'",
    graphml('<hyperedge><endpoint node="a"/></hyperedge>'): "n.csv:4: a hyperedge",
    "Id,Label,Age\n1,Al,3\n2,Bea,4\n": "Gephi's table of nodes",
    'a,b\nb,"c\nc,d\n': "n.csv:2: .* never closed",
    '{"nodes": [], "links": []}': "this is JSON",
    "digraph G {\n a -> b;\n}\n": "this is Graphviz DOT",
    "nodedef>name VARCHAR\na\n": "this is GDF",
    "*Node data\nID\n": "this is Netdraw VNA",
    "p edge 3 2\ne 1 2\n": "this is DIMACS",
    '<?xml version="1.0"?><graph label="a"/>': "this is XGMML",
    b"\x93NUMPY\x01": "this is a NumPy array",
    b"RDX3\nX\n": "this is R's own",
}
