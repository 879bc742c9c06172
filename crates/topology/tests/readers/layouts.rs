//! Random networks, written in each layout, must read back the same. With something added that
//! could change the topology, they must read right or be refused.

use std::collections::BTreeSet;

use pmuplace_topology::Network;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::tables::workbook;
use crate::{mat, try_read};

type Edge = [usize; 2];

/// A connected network on the buses 1 to `size`.
#[derive(Clone)]
struct Grid {
    size: usize,
    edges: Vec<Edge>,
}

fn join(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Grid {
    fn random(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let size = random.random_range(7..25);
        let mut names: Vec<usize> = (1..=size).collect();
        names.shuffle(&mut random);
        let mut pairs: Vec<Edge> = (1..size).map(|at| [random.random_range(..at), at]).collect();
        for _ in 0..random.random_range(..size) {
            pairs.push([random.random_range(..size), random.random_range(..size)]);
        }
        let pairs = pairs.into_iter().map(|pair| pair.map(|at| names[at])).filter(|[a, b]| a != b);
        let edges: BTreeSet<Edge> = pairs.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        Self { size, edges: edges.into_iter().collect() }
    }

    fn is(&self, network: &Network) -> bool {
        let id = |bus| network.id(bus).parse::<usize>().unwrap_or(0);
        let pairs = network.branches().iter().map(|branch| [id(branch.from), id(branch.to)]);
        let mut edges: Vec<Edge> = pairs.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        let mut expected = self.edges.clone();
        expected.sort_unstable();
        edges == expected && network.bus_count() == self.size
    }

    /// Each edge by a pattern with `A` and `B` for its ends, and `K` for its number.
    fn each(&self, pattern: &str, separator: &str) -> String {
        let fill = |(&[a, b], k): (&Edge, usize)| {
            pattern
                .replace('A', &a.to_string())
                .replace('B', &b.to_string())
                .replace('K', &k.to_string())
        };
        join(self.edges.iter().zip(1..).map(fill), separator)
    }

    /// Each bus by a pattern with `A` for it, `P` for a load, and `N` for its neighbours.
    fn buses(&self, pattern: &str, between: &str, separator: &str) -> String {
        let fill = |bus: usize| {
            let near = (1..=self.size).filter(|&other| self.joins(bus, other));
            let load = (40 + bus * 37 % 9 * 10).to_string();
            pattern
                .replace('A', &bus.to_string())
                .replace('P', &load)
                .replace('N', &join(near, between))
        };
        join((1..=self.size).map(fill), separator)
    }

    fn joins(&self, a: usize, b: usize) -> bool {
        self.edges.contains(&[a.min(b), a.max(b)])
    }

    /// The matrix with these entries on the diagonal, for a connection, and for none.
    fn matrix(&self, [own, yes, no]: [&str; 3], between: &str, separator: &str) -> String {
        let entry = |a, b| {
            if a == b {
                own
            } else if self.joins(a, b) {
                yes
            } else {
                no
            }
        };
        join(
            (1..=self.size).map(|a| join((1..=self.size).map(|b| entry(a, b)), between)),
            separator,
        )
    }

    fn incidence(&self, second: &str, by_rows: bool) -> String {
        let entry = |&[a, b]: &Edge, bus| {
            if bus == a {
                "1"
            } else if bus == b {
                second
            } else {
                "0"
            }
        };
        let buses = || 1..=self.size;
        if by_rows {
            join(self.edges.iter().map(|edge| join(buses().map(|bus| entry(edge, bus)), ",")), "\n")
        } else {
            join(buses().map(|bus| join(self.edges.iter().map(|edge| entry(edge, bus)), ",")), "\n")
        }
    }

    fn layouts(&self) -> Vec<Vec<u8>> {
        let (n, m) = (self.size, self.edges.len());
        let bus_data = self.buses("A P 20", "", ";\n");
        let mut texts = vec![
            format!("from,to\n{}", self.each("A,B", "\n")),
            format!("From bus\tTo bus\t\tR\n{}", self.each("A\t\tB\t\t0.1", "\n")),
            format!("{n} {m}\n{}", self.each("A B", "\n")),
            format!("   from  to\n{}", self.each("K  A  B", "\n")),
            format!("{n}\n{m}\n{}", self.each("A B", "\n")),
            format!("c a graph\np ds {n} {m}\n{}", self.each("A B", "\n")),
            format!("p edge {n} {m}\n{}", self.each("e A B\ne B A", "\n")),
            format!(
                "%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n{}",
                self.each("B A", "\n")
            ),
            format!(
                "Buses\nbus,load\n{}\n\nLines\nfrom,to\n{}",
                self.buses("A,P", "", "\n"),
                self.each("A,B", "\n")
            ),
            format!("{}\n\n{}", self.buses("A P 20", "", "\n"), self.each("K A B 0.1 0.2", "\n")),
            format!("busdata = [{bus_data}];\nlinedata = [{}];", self.each("A B 0.1 0.2", "\n")),
            format!(
                "m = [{bus_data}];\nl = [{}];\nl(:,4) = l(:,4) / 1.6;",
                self.each("K A B 0.1 0.2", ";\n")
            ),
            format!("function d = data()\nd = [ ...\n{}\n];\nend", self.each("A, B, 0.1;", "\n")),
            format!(
                "s = [{}];\nt = [{}];\nG = graph(s, t);",
                self.each("A", " "),
                self.each("B", " ")
            ),
            format!("E = [{}\n{}]';", self.each("A", " "), self.each("B", " ")),
            format!("clc\nA = [{}];\nA = A + eye({n});", self.matrix(["0", "1", "0"], " ", ";\n")),
            format!("Y = [{}];", self.matrix(["2 - 9i", "-1+4.5i", "0"], " ", "\n")),
            format!("edges = [{}]", self.each("(A, B)", ", ")),
            format!(
                "import networkx as nx\nG = nx.Graph()\n{}",
                self.each("G.add_edge(A, B)", "\n")
            ),
            format!("G.add_edges_from([{}])", self.each("(A, B, {'x': 0.1})", ",\n")),
            format!(
                "import numpy as np\nA = np.array([[{}]], dtype=int)",
                self.matrix(["1", "1", "0"], ", ", "],\n[")
            ),
            format!("[[{}]]", self.matrix(["0.", "1.", "0."], " ", "]\n [")),
            format!("grid = {{{}}}", self.buses("A: [N]", ", ", ",\n")),
            format!("near = {{{}}};", self.buses("[N]", " ", ", ")),
            format!("lines = {{{}}}", self.each("(A, B): 0.1", ", ")),
            format!(
                r#"{{"nodes": [{}], "links": [{}]}}"#,
                self.buses(r#"{"id": A}"#, "", ","),
                self.each(r#"{"source": A, "target": B}"#, ",")
            ),
            self.each("A B", "\n"),
            self.each("A-B", "\n"),
            self.each("A - B", "\n"),
            self.each("A B {'r': 0.1, 'x': 0.2}", "\n"),
            self.each("LK,A,B,0.1", "\n"),
            self.each("(A, B),", "\n"),
            self.buses("A: N", " ", "\n"),
            self.buses("Bus A -> N", ", ", "\n"),
            self.buses("A N", " ", "\n"),
            format!("bus,neighbours\n{}", self.buses("A,\"N\"", ", ", "\n")),
            self.matrix(["0", "1", "0"], ",", "\n"),
            self.matrix(["(2-9j)", "(-1+4.5j)", "0j"], ",", "\n"),
            self.matrix(["2.00 - 9.00i", "-1.00 + 4.50i", "0.00 + 0.00i"], "  ", "\n"),
            self.matrix(["9.5", "-4.5", "0"], "\t", "\n"),
            self.incidence("-1", true),
            self.incidence("-1", false),
            format!(
                "graph [\n{}\n{}\n]",
                self.buses("node [ id A ]", "", "\n"),
                self.each("edge [ source A target B ]", "\n")
            ),
            format!(
                "<graphml><graph>{}{}</graph></graphml>",
                self.buses("<node id='A'/>", "", ""),
                self.each("<edge source='A' target='B'/>", "")
            ),
        ];
        if n != m {
            texts.extend([self.incidence("1", true), self.incidence("1", false)]);
        }
        let rows: Vec<Vec<u8>> =
            (1..=n).map(|a| (1..=n).map(|b| self.joins(a, b).into()).collect()).collect();
        let binary = [
            workbook(&[
                ("Buses", &format!("bus,kv\n{}", self.buses("A,110", "", "\n"))),
                ("Lines", &format!("from,to\n{}", self.each("A,B", "\n"))),
            ]),
            mat::file(&mat::matrix("A", &rows.iter().map(Vec::as_slice).collect::<Vec<_>>())),
            mat::file(&mat::sparse("A", &rows)),
        ];
        texts.into_iter().map(String::into_bytes).chain(binary).collect()
    }

    /// Files that mean this network, though a table in them has `other` as well, or lacks `self`'s
    /// first two edges.
    fn with_additions(&self, other: Edge) -> Vec<Vec<u8>> {
        let [x, y] = other;
        let part = |edges: &[Edge]| Self { size: self.size, edges: edges.to_vec() };
        let (first, rest) = (part(&self.edges[..2]), part(&self.edges[2..]));
        let (live, lines) = (self.each("A,B,0.1,1", "\n"), rest.each("A B 0.1", ";\n"));
        let mut texts = vec![
            format!("{live}\n{x},{y},0.1,0"),
            format!("L = [{live}\n{x},{y},0.1,0];"),
            format!("% from to x status\nL = [{live}\n{x},{y},0.1,0];"),
            format!("from,to,remark\n{}\n{x},{y},out of service", self.each("A,B", "\n")),
            format!("from,to,tie\n{}\n{x},{y},x", self.each("A,B", "\n")),
            format!("from,to,open\n{}\n{x},{y},yes", self.each("A,B,no", "\n")),
            format!(
                "lines = [{}; {x} {y}];\non = [{} 0];",
                self.each("A B", ";"),
                self.each("1", " ")
            ),
            format!("lines = [{}; {x} {y}];\nlines(end, :) = [];", self.each("A B", ";")),
            format!("lines = [{}; {x} {y}];\noutages = [{x} {y}];", self.each("A B", ";")),
            format!("lines = [{lines}];\nlines = [lines; {}];", first.each("A B 0.1", ";")),
            format!(
                "e = [{}]\n{}",
                rest.each("(A, B)", ", "),
                first.each("e.append((A, B))", "\n")
            ),
            format!("e = [{}]\ne += [{}]", rest.each("(A, B)", ", "), first.each("(A, B)", ", ")),
            format!(
                "G = nx.Graph([{}])\n{}",
                rest.each("(A, B)", ", "),
                first.each("G.add_edge(A, B)", "\n")
            ),
            format!(
                "G = nx.Graph([{}, ({x}, {y})])\nG.remove_edge({x}, {y})",
                self.each("(A, B)", ", ")
            ),
            format!(
                "A = [{}];\n{}",
                rest.matrix(["1", "1", "0"], " ", ";"),
                first.each("M(A,B) = 1;", "\n").replace('M', "A")
            ),
            format!(
                "from,to\n{}\n\nhv_bus,lv_bus,tap\n{}",
                rest.each("A,B", "\n"),
                first.each("A,B,0.98", "\n")
            ),
            format!(
                "from,to\n{}\n{x},{y}\n\nOut of service\nfrom,to\n{x},{y}",
                self.each("A,B", "\n")
            ),
            format!(
                "from,to,,hv,lv\n{}",
                rest.each(&first.each("a,b,,A,B", "\n").replace("a,b", "1,2"), "\n")
            ),
        ];
        let names = ["status", "active", "u", "in use", "flag", "k", "Betrieb"];
        texts.extend(names.map(|name| format!("from,to,x,{name}\n{live}\n{x},{y},0.1,0")));
        let names = ["trafo", "transformers", "more", "T", "cables", "ties"];
        texts.extend(
            names.map(|name| {
                format!("lines = [{lines}];\n{name} = [{}];", first.each("A B 0.1", ";"))
            }),
        );
        let sheets = ["Transformers", "Sheet2", "Cables"].into_iter().flat_map(|name| {
            ["from,to\n", "p1,q1\n", ""].map(|header| {
                let second = format!("{header}{}", first.each("A,B", "\n"));
                workbook(&[
                    ("Lines", &format!("from,to\n{}", rest.each("A,B", "\n"))),
                    (name, &second),
                ])
            })
        });
        texts.into_iter().map(String::into_bytes).chain(sheets).collect()
    }
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("PROPTEST_CASES").map_or(40, |cases| cases.parse().unwrap())
}

#[test]
fn every_layout_reads_back_the_same() {
    let mut faults = std::collections::BTreeMap::new();
    for grid in seeds().map(Grid::random) {
        for (at, file) in grid.layouts().into_iter().enumerate() {
            let outcome = try_read(&file).map(|network| grid.is(&network));
            if outcome != Ok(true) {
                faults.insert(at, format!("{outcome:?}\n{:.400}", String::from_utf8_lossy(&file)));
            }
        }
    }
    assert!(faults.is_empty(), "{}", join(faults.values(), "\n\n"));
}

#[test]
fn what_could_change_the_topology_is_read_or_refused() {
    let (mut faults, mut read) = (std::collections::BTreeMap::new(), 0);
    for grid in seeds().map(Grid::random) {
        let pairs = (1..=grid.size).flat_map(|a| (1..a).map(move |b| [b, a]));
        let other = pairs.rev().find(|&[a, b]| !grid.joins(a, b)).unwrap();
        for (at, file) in grid.with_additions(other).into_iter().enumerate() {
            match try_read(&file) {
                Ok(network) if grid.is(&network) => read += 1,
                Ok(_) => {
                    _ = faults.insert(at, format!("{at}: {:.400}", String::from_utf8_lossy(&file)))
                }
                Err(error) => {
                    assert!(error.cause().contains("--"), "no option settles it: {error}")
                }
            }
        }
    }
    assert!(faults.is_empty() && read > 0, "{}", join(faults.values(), "\n\n"));
}
