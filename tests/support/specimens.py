"""A small file of each format, in which every part of the syntax occurs."""

SPECIMENS = {
    "wcsp": "café 3 3 6 50\n2 3 -3\n0 1 0\n-2 0 1 2 2\n0 0 50\n1 2 0\n2 0 2 0 -1\n"
    "2 1 2 -1 >= 1 1\n3 0 1 2 -1 sgcc var 2 2 0 1 1 1 0 1\n"
    "2 0 1 -1 wregular 2 1 0 1 1 1 0 3 0 0 1 2 0 1 1 0 1 2 1 3\n",
    "cfn": '{"problem": {"name": "café", "mustbe": "<20.0"},\n'
    '"variables": {"thé": ["lo", "hi"], "b": 3},\n"functions": {\n'
    '"f": {"scope": ["thé"], "costs": [1.5, -2]},\n"s": {"scope": [0], "costs": "f"},\n'
    '"g": {"scope": [0, "b"], "defaultcost": 1, "costs": ["hi", 0, "inf", 0, 2, 0.5]},\n'
    '"m": {"scope": [0, 1], "type": "max", "params": {"defaultcost": 1, "tuples": [[1, 2, 3]]}},\n'
    '"w": {"scope": [0, 1], "type": "wsum", "params": ["lin", 2, ">=", 2]}}}\n',
    "uai": "MARKOV\n2\n2 3\n2\n1 0\n2 0 1\n\n2\n0.25 0.75\n\n6\n0.1 0 2 1e-3 0.5 1\n",
    "lg": "MARKOV\n2\n2 2\n1\n2 0 1\n\n4\n-0.25 -inf 1.5 0\n",
    "wcnf": "c café\np wcnf 3 4 20\n20 1 2 0\n3 -1 0\n5 -2 3 0\n2 -3 0\n",
    "cnf": "c café\np cnf 2 3\n1 2 0\n-1 0\n-2 0\n",
    "opb": "* #variable= 3 #constraint= 3\n* café\nmin: +2 x1 -3 x2 ~x3 +1.5 x3 ;\n"
    "+1 x1 +1 x2 >= 1 ;\n+2 x1 x2 -1 ~x3 <= 1 ;\n+1 x1 +2 x2 +1 x3 = 2 ;\n",
    "wbo": "soft: 9 ;\n[2] +1 thé >= 1 ;\n[3] +2 thé +1 b +1 c = 1 ;\n[4] +1 b c >= 1 ;\n"
    "-1 thé -1 c >= -1 ;\n",
    "qpbo": "# café\n-3 4\n1 1 -3\n2 2 0.5\n1 2 2\n2 3 -1\n",
    "xml": '<instance>\n<presentation name="café" format="XCSP 2.1" type="WCSP"/>\n'
    '<domains nbDomains="1"><domain name="D" nbValues="3">-1 4..5</domain></domains>\n'
    '<variables><variable name="thé" domain="D"/><variable name="b" domain="D"/></variables>\n'
    '<relations>\n<relation name="R" arity="2" semantics="soft" defaultCost="1">\n'
    "3:-1 4|4 4|infinity:5 5|0:4 5</relation>\n"
    '<relation name="S" arity="1" nbTuples="1" semantics="conflicts">-1</relation>\n</relations>\n'
    '<constraints initialCost="2" maximalCost="50">\n'
    '<constraint name="c" scope="thé b" reference="R"/>\n'
    '<constraint name="d" scope="b" reference="S"/>\n</constraints>\n</instance>\n',
    "lp": "\\ café\nMaximize\n obj: 3 thé - 1.5 b + z + [ 2 thé * b ] / 2 + 4\nSubject To\n"
    " one: thé + 2 b <= 3\n two: z - thé - b = -1\nBounds\n -1 <= b <= 2\n z free\n"
    "Binary\n thé\nGeneral\n b\nEnd\n",
    "mps": "* café\nNAME a\nOBJSENSE\n MAX\nROWS\n N obj\n L one\n E two\nCOLUMNS\n"
    " M 'MARKER' 'INTORG'\n thé obj 3 one 1\n b obj -1.5 one 2\n b two 1\n M 'MARKER' 'INTEND'\n"
    " z obj 1 two -1\nRHS\n r one 3 obj -4\nRANGES\n r one 3\n"
    "BOUNDS\n LO d b -1\n UP d b 2\n FR d z\nENDATA\n",
    "qubo": "c café\np qubo 0 3 2 2\n0 0 -3\n2 2 0.5\n0 1 2\n1 2 -1\n",
    "coo": "# vartype=SPIN\n0 0 -3.000000\n0 4 2.500000\n4 7 -1.000000\n",
    "fzn": "% café\npredicate fzn_all_different_int(array [int] of var int: xs);\n"
    "array [1..2] of int: w = [2,-1];\nvar -1..1: a:: output_var;\nvar {0,2,3}: b;\n"
    "var bool: c:: output_var;\nvar int: z ::var_is_introduced :: is_defined_var;\n"
    "array [1..2] of var int: x:: output_array([1..1,0..1]) = [a,b];\n"
    "constraint fzn_all_different_int(x);\nconstraint int_le_reif(a,0,c);\n"
    "constraint int_lin_eq([2,-1,-1],[a,b,z],0):: defines_var(z);\n"
    'constraint array_int_element(b,[1,0,-1],a) :: mzn_path("m.mzn");\n'
    "solve :: seq_search([int_search(x,first_fail,indomain_max,complete),\n"
    "warm_start([a],[0])]) maximize z;\n",
    "clq": "c café\np edge 4 3\nn 4 3\ne 1 2\ne 2 3\ne 1 3\n",
}
SPECIMENS["pb"] = SPECIMENS["opb"]
SPECIMENS["mzn"] = SPECIMENS["fzn"]  # as it is once compiled
