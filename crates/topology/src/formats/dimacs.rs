//! Graphs whose first line counts their vertices and edges: DIMACS, and PACE's `.gr`.

use pmuplace_input::Fault;
use pmuplace_network::NetworkBuilder;
use rustc_hash::FxHashSet;

use super::tabular::Graph;
use super::{Evidence, Parser};

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Keyword, recognise, read }];

/// Problems whose lines are clauses or sets, and no edges.
const OTHER_PROBLEMS: [&str; 3] = ["cnf", "wcnf", "hs"];

/// The words of each line that is no comment, and its number.
fn lines(text: &str) -> impl Iterator<Item = (Vec<&str>, usize)> {
    let is_separator = |c: char| c.is_whitespace() || ",;".contains(c);
    let words = text.lines().map(move |line| {
        line.split(is_separator).filter(|word| !word.is_empty()).collect::<Vec<_>>()
    });
    words
        .zip(1..)
        .filter(|(words, _)| words.first().is_some_and(|word| !word.starts_with(['c', '#', '%'])))
}

fn recognise(text: &str) -> bool {
    lines(text).next().is_some_and(|(words, _)| match words[..] {
        ["p", problem, vertices, edges] => {
            problem.starts_with(char::is_alphabetic)
                && [vertices, edges].iter().all(|count| count.parse::<u64>().is_ok())
        }
        ["p", vertices, edges] => {
            [vertices, edges].iter().all(|count| count.parse::<u64>().is_ok())
                && lines(text).nth(1).is_some_and(|(words, _)| words.len() == 2 || words[0] == "e")
        }
        _ => false,
    })
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let mut lines = lines(text);
    let (header, header_line) = lines.next().unwrap_or((Vec::new(), 1));
    let counts = match header[..] {
        ["p", problem, ..] if OTHER_PROBLEMS.contains(&problem) => {
            return Err(Fault::at(header_line, format!("a '{problem}' problem is not a graph")));
        }
        ["p", .., vertices, edges] | [vertices, edges] => {
            vertices.parse::<usize>().ok().zip(edges.parse::<usize>().ok())
        }
        _ => None,
    };
    let (vertices, stated) = counts.ok_or_else(|| {
        Fault::at(header_line, "the counts of vertices and edges belong here, as in 'p edge 14 20'")
    })?;
    let (mut edges, mut directed) = (Vec::new(), false);
    for (words, line) in lines {
        let ends = match words[..] {
            // The weight of a vertex.
            ["n", _, _] => continue,
            ["e" | "a", from, to] | ["e" | "a", from, to, _] | [from, to] => {
                from.parse::<usize>().ok().zip(to.parse::<usize>().ok())
            }
            _ => None,
        };
        let (from, to) = ends.ok_or_else(|| {
            Fault::at(line, "this is not an edge: it must hold two vertices, by number")
        })?;
        directed |= words[0] == "a";
        edges.push(([from, to], line));
    }
    let first = usize::from(edges.iter().all(|(ends, _)| !ends.contains(&0)));
    if let Some((ends, line)) =
        edges.iter().find(|(ends, _)| ends[0].max(ends[1]) - first >= vertices)
    {
        return Err(Fault::at(
            *line,
            format!("vertex {} is beyond the {vertices} that are stated", ends[0].max(ends[1])),
        ));
    }
    // Many files give each edge in both directions, and count it once or twice.
    let known: FxHashSet<[usize; 2]> = edges.iter().map(|&(ends, _)| ends).collect();
    let is_reverse = |&[from, to]: &[usize; 2]| from > to && known.contains(&[to, from]);
    let doubled = known.iter().all(|&[from, to]| known.contains(&[to, from]));
    if edges.len() != stated && !(doubled && stated.checked_mul(2) == Some(edges.len())) {
        let cause = format!(
            "{stated} edges are stated, but {} follow: the file may be cut short",
            edges.len()
        );
        return Err(Fault::at(header_line, cause));
    }
    let mut graph = Graph::numbered(first, vertices, edges.len())
        .map_err(|cause| Fault::at(header_line, cause))?;
    for (ends, _) in edges.iter().filter(|(ends, _)| !((doubled || directed) && is_reverse(ends))) {
        graph.join(ends.map(|end| end - first));
    }
    Ok(graph.into_builder()?)
}
