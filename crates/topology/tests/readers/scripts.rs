//! A script is read only if each use of its network is known to be harmless.

use pmuplace_topology::Reader;

use crate::{assert_refused, read, shape, try_read};

const SHAPE: &str = "1 2 3 4 5 | 1-2 1-5 2-3 3-4 4-5";
const PAIRS: &str = "import networkx as nx\nedges = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)]\n";
const LINES: &str = "clc\nlines = [1 2 .1 .2; 2 3 .1 .3; 3 4 .1 .4; 4 5 .2 .2; 5 1 .3 .2];\n";
const MATRIX: &str = "clc\nA = [0 1 0 0 1; 1 0 1 0 0; 0 1 0 1 0; 0 0 1 0 1; 1 0 0 1 0];\n";
const LISTS: &str =
    "import pulp\ngraph = {1: [2, 5], 2: [1, 3], 3: [2, 4], 4: [3, 5], 5: [4, 1]}\n";

#[test]
fn harmless_uses_are_read() {
    for (table, code) in [
        (PAIRS, "G = nx.Graph(edges)\nprint(len(edges), edges[:2], G.degree(1))\nnx.draw(G)"),
        (PAIRS, "G = nx.Graph()\nG.add_edges_from(edges)\nfor n in G.nodes:\n  print(G[n])"),
        (PAIRS, "G = nx.Graph()\nfor u, v in edges:\n  G.add_edge(u, v)"),
        (PAIRS, "A = np.eye(5)\nfor u, v in edges:\n  A[u - 1][v - 1] = 1\nx = milp(c, A)"),
        (PAIRS, "near = {}\nfor u, v in edges:\n  near[u].append(v)\nprint(near)"),
        (
            PAIRS,
            "edges = [(u - 1, v - 1) for u, v in edges]\nA = nx.to_numpy_array(nx.Graph(edges))",
        ),
        (PAIRS, "for k in range(len(edges)):\n  u, v = edges[k]\n  problem += x[u] + x[v] >= 1"),
        (
            LINES,
            "fb = lines(:,1); tb = lines(:,2); n = max(max(fb), max(tb));\nG = graph(fb, tb); plot(G)",
        ),
        (
            LINES,
            "m = size(lines, 1); y = 1 ./ lines(:,4);\nfor k = 1:m\n Y(lines(k,1), lines(k,2)) = -y(k);\nend\nZ = inv(Y);",
        ),
        (
            LINES,
            "A = eye(5);\nfor k = 1:5\n i = lines(k,1); j = lines(k,2);\n A(i,j) = 1; A(j,i) = 1;\nend",
        ),
        (
            LINES,
            "lines(:,3:4) = lines(:,3:4) / 1.6;\nA = sparse(lines(:,1), lines(:,2), 1); A = A + A';",
        ),
        (
            MATRIX,
            "n = length(A); A = A + eye(n);\nx = intlinprog(ones(n,1), 1:n, -A, -ones(n,1));\nseen = A * x",
        ),
        (
            MATRIX,
            "for i = 1:5\n A(i,i) = 1;\n near = find(A(i,:) == 1);\nend\nB = double(A ~= 0); disp(B)",
        ),
        (
            LISTS,
            "x = {i: pulp.LpVariable(i) for i in graph}\nfor i in graph:\n  p += x[i] + lpSum(x[j] for j in graph[i]) >= 1",
        ),
        (
            LISTS,
            "def seen(bus):\n  return set(graph[bus]) | {bus}\nfor bus, near in graph.items():\n  print(bus, near)",
        ),
        (PAIRS, "def build(pairs):\n  return nx.Graph(pairs)\nG = build(edges)\nnx.diameter(G)"),
        (PAIRS, "A = np.eye(5)\nfor u, v in edges:\n  A[u - 1][v - 1] = A[v - 1][u - 1] = 1"),
        (PAIRS, "near = [v for u, v in edges if u == 2]"),
        (MATRIX, "A(A > 1) = 1; seen = sum(A(pmus, :));"),
        (MATRIX, "for i = 1:5\n for j = 1:5\n if i == j\n A(i,j) = 1;\nend\nend\nend"),
    ] {
        let outcome = try_read(format!("{table}{code}")).map(|network| shape(&network));
        assert_eq!(outcome, Ok(SHAPE.into()), "{code}");
    }
}

#[test]
fn any_other_use_is_refused_at_its_line_until_the_table_is_named() {
    for (table, code) in [
        (PAIRS, "G = nx.Graph(edges[:4])"),
        (PAIRS, "live = edges; live.pop()"),
        (PAIRS, "prune(edges)"),
        (PAIRS, "edges.append((1, 3))"),
        (PAIRS, "G = nx.Graph(edges).subgraph([1, 2, 3])"),
        (PAIRS, "G = nx.Graph(edges); H = nx.minimum_spanning_tree(G)"),
        (PAIRS, "G = nx.Graph(edges); G.clear_edges()"),
        (PAIRS, "live = [e for e in edges if e != (5, 1)]"),
        (PAIRS, "live = set(edges) - {(5, 1)}"),
        (PAIRS, "G = nx.Graph(edges + spare)"),
        (PAIRS, "G = nx.Graph(edges); G.add_edges_from(spare)"),
        (PAIRS, "edges = load('other')"),
        (PAIRS, "del edges[4]"),
        (PAIRS, "for u, v in edges[1:]: G.add_edge(u, v)"),
        (PAIRS, "for u, v in edges: if u < v: G.add_edge(u, v)"),
        (PAIRS, "for k in range(4): G.add_edge(edges[k][0], edges[k][1])"),
        (LINES, "live = lines(closed, :);"),
        (LINES, "live = prune(lines);"),
        (LINES, "G = graph(lines(:,1), lines(:,2)); H = subgraph(G, 1:3);"),
        (LINES, "A = adjacency(graph(lines(:,1), lines(:,2))); A(1,4) = 1;"),
        (LINES, "for k = 1:4, A(lines(k,1), lines(k,2)) = 1; end"),
        (MATRIX, "B = A(1:4, 1:4);"),
        (MATRIX, "B = A(keep, keep);"),
        (MATRIX, "B = A .* mask;"),
        (MATRIX, "B = A; B(2, :) = 0;"),
        (LISTS, "graph[1].remove(5)"),
        (LISTS, "graph[6] = [1]"),
        (LISTS, "for bus, near in graph.items(): near.remove(5)"),
        (MATRIX, "if (outage) A(2,3) = 0; end"),
        (MATRIX, "for k = 1:5 A(5,k) = 0; end"),
        (MATRIX, "B = max(A, A'); B(2,3) = 0;"),
        (MATRIX, "load other.mat"),
        (LINES, "for k = 1:5, A(lines(k,1), lines(k,2)) = status(k); end"),
        (LINES, "e = unique(lines(:,1:2), 'rows'); e(3,:) = [];"),
        (PAIRS, "G = nx.Graph(edges); live = []; H = nx.Graph(live)"),
        (PAIRS, &format!("x = {}3{}", "[a for a in range(".repeat(26), ")]".repeat(26))),
    ] {
        let text = format!("{table}{code}");
        let error = try_read(&text).map(|network| shape(&network)).expect_err(code);
        assert_eq!(error.line(), Some(3), "{error}");
        let name = error.cause().split('\'').rev().nth(1).unwrap();
        let named = Reader::new().sheet(name).read_from("case", text.as_bytes()).unwrap();
        assert!(shape(&named) == SHAPE && named.notes().iter().any(|note| note.warning), "{code}");
    }
}

#[test]
fn a_function_above_the_table_is_followed_too() {
    assert_refused(format!("def trip():\n  edges.pop()\n{PAIRS}trip()"), Some(2), "never run");
    assert_refused(
        format!("def cut(pairs):\n  pairs.pop()\n{PAIRS}cut(edges)"),
        Some(2),
        "never run",
    );
    let returned = format!("def get():\n  return edges\n{PAIRS}G = nx.Graph(get()[:3])");
    assert_refused(returned, Some(5), "never run");
    assert_refused(
        "G = nx.Graph()\nG.add_edge(1, 2)\nif tie:\n  G.add_edge(2, 3)",
        Some(4),
        "never run",
    );
    assert_refused(PAIRS.replace("1)]", "1)][:4]"), Some(2), "never run");
}

#[test]
fn a_few_pairs_are_a_network_only_if_something_says_so() {
    let pairs = "[(40, 7), (60, 7)]";
    for code in ["for size, step in P:\n  time.sleep(size / step)", "runs = P\nprint(runs)"] {
        assert_refused(format!("import time\n{}", code.replace('P', pairs)), Some(2), "--sheet");
    }
    for code in ["e = P", "import time\nlines = P", "import networkx\nG = networkx.Graph(P)"] {
        assert_eq!(shape(&read(code.replace('P', pairs))), "40 7 60 | 40-7 7-60", "{code}");
    }
}
