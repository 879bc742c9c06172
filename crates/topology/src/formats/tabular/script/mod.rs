//! Tables that are written out in MATLAB, Python or JSON text. No code is run, so a script is read only
//! if each use of its network is known to be harmless.

mod counts;
mod syntax;
mod tables;
mod uses;

use pmuplace_input::literal::{Dialect, Kind, Literal, Token, Value, tokens};
use pmuplace_input::{Fault, Row};

use super::account::{Found, Outcome};
use super::cell::{is_complex, number};
use super::part::{Origin, Part, Shape};
use super::variables::{Records, Variables};
use super::{account, header};
use crate::formats::{Format, Options};
use counts::Counts;
use syntax::{KEYWORDS, equals, is_attached, transposes};
use uses::Source;

/// The name of the table of the branches that calls add one by one.
const ADDED: &str = "add_edge";

/// Whether the text opens with a literal, or has a statement that only code would have.
pub(super) fn recognise(text: &str) -> bool {
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c))
    };
    let opens = |text: &str| {
        let inside = text.strip_prefix(['[', '{', '(']).map(str::trim_start);
        inside.is_some_and(|inside| {
            inside.starts_with(|c: char| c.is_ascii_digit() || "[{('\"-.%#".contains(c))
        })
    };
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['%', '#']));
    let first = lines.clone().next().and_then(|line| text.find(line)).map_or("", |at| &text[at..]);
    let is_call = |code: &str| {
        code.split_once('(').is_some_and(|(function, rest)| {
            is_name(function)
                && (rest.is_empty()
                    || opens(rest)
                    || function.ends_with("add_edge")
                    || function == "struct")
        })
    };
    let is_assignment = |statement: &str| {
        statement.split_once('=').is_some_and(|(target, value)| {
            let (target, value) = (target.split(':').next().unwrap_or("").trim(), value.trim());
            is_name(target)
                && (value.starts_with(['[', '{'])
                    || value.starts_with("...")
                    || opens(value)
                    || is_call(value))
                || target.starts_with("function ")
        })
    };
    // A title may begin with a bracket too, as in "(1) Lines".
    let is_title = || {
        first.lines().next().is_some_and(|line| {
            line.split_once([')', ']'])
                .is_some_and(|(_, rest)| rest.trim_start().starts_with(char::is_alphabetic))
        })
    };
    // NumPy writes each complex number in brackets.
    let is_number = || first.split_inclusive(')').next().is_some_and(is_complex);
    opens(first) && !is_title() && !is_number()
        || is_call(first) && !is_title()
        || lines.any(|line| {
            line.strip_prefix("import ").is_some_and(|rest| rest.split(" as ").all(is_name))
                || line.contains(['=', '('])
                    && (line.split(';').any(is_assignment)
                        || line.starts_with("def ")
                        || line.contains(".add_edge"))
        })
}

/// NetworkX's edge list, whose lines are like `1 2 {'weight': 3}`, as the Python list that it means.
pub(super) fn from_networkx(text: &str) -> Option<String> {
    let tuple = |line: &str| match line.splitn(3, ' ').collect::<Vec<_>>()[..] {
        _ if line.trim().is_empty() || line.starts_with('#') => Some("\n".into()),
        [from, to, data] if data.starts_with('{') => Some(format!("({from:?}, {to:?}, {data}),\n")),
        _ => None,
    };
    Some(format!("edges = [{}]", text.lines().map(tuple).collect::<Option<String>>()?))
}

pub(super) fn read(file: &str, text: &str, options: &Options) -> Outcome {
    let placed = |fault: Fault| fault.in_file(file, text);
    let mut script = Script {
        dialect: Dialect::of(text),
        variables: Variables::new(file, true),
        literals: Vec::new(),
        functions: Vec::new(),
        bare: Vec::new(),
        added: Records::new(&["from", "to"]),
        counts: Counts::default(),
    };
    let separators = if script.dialect == Dialect::Python { "\n;" } else { "\n;," };
    let tokens = tokens(text, script.dialect).map_err(placed)?;
    let statements = tokens.split(|token| token.is(separators));
    let statements: Vec<&[Token]> = statements.filter(|tokens| !tokens.is_empty()).collect();
    for statement in &statements {
        script.statement(statement).map_err(placed)?;
    }
    let Script { dialect, mut variables, literals, functions, bare, added, counts } = script;
    variables.add_rows("", bare).map_err(placed)?;
    let added = added.into_rows();
    if added.len() > 1 {
        variables.add(ADDED, added, Shape::Rows).map_err(placed)?;
    }
    let mut parts = variables.into_parts().map_err(placed)?;
    header::adopt_comments(&mut parts, text);
    let mut found = account::settle(file, &parts, Origin::Variables, options)?;
    let uses = uses::follow(&statements, &source(&found, &literals, &functions), dialect);
    let part = found.sources[0].0;
    let advice = format!("read the table as it is written with --sheet '{}'", found.label);
    if let Some(line) = uses.first_unknown {
        if options.sheet.is_none() {
            let cause = format!(
                "this code may change the network, and code is never run; save the table that it \
                 gives, or if it changes nothing, {advice}"
            );
            return Err(placed(Fault::at(line, cause)));
        }
        let warning = format!("the code at line {line} may change the network, and was not run");
        found.builder.notes.warn(&warning);
    }
    // Calls of `add_edge`, and a second assignment, add to a table. They are no alternative to it.
    let adds = |other: &&Part| {
        !std::ptr::eq(*other, part)
            && (other.name == part.name || [&other.name, &part.name].contains(&&ADDED.into()))
    };
    if let Some(row) =
        parts.iter().find(adds).and_then(Part::first_row).filter(|_| options.sheet.is_some())
    {
        found.builder.notes.warn(&format!(
            "the table at line {} may hold further branches, and was left out",
            row.line
        ));
    }
    let is_only_data = statements.len() == 1 && statements[0][0].word() != Some("for");
    if !(found.is_evident || uses.makes_graph || is_only_data || options.sheet.is_some()) {
        let cause = format!("nothing shows that these pairs are branches; if they are, {advice}");
        return Err(part.table.error(part.first_row(), cause));
    }
    let buses = found.buses;
    counts
        .check(&mut found.builder, buses, options.sheet.is_some(), &found.label)
        .map_err(placed)?;
    Ok((found.format, found.builder))
}

/// What was read, as the search for its uses needs it.
fn source<'a>(
    found: &'a Found,
    literals: &'a [(usize, String)],
    functions: &[String],
) -> Source<'a> {
    let mut names = Vec::new();
    let mut sizes = vec![found.branches];
    let mut deciding = Some(Vec::new());
    for (part, columns) in &found.sources {
        // A table may be made of vectors, each a variable, or stand in a dictionary or a struct.
        let is_of_vectors = part.name.contains('+');
        names.extend(part.name.split('+').chain(part.name.split(['+', '.'])));
        if is_of_vectors && let (Some(header), Some(columns)) = (part.first_row(), columns) {
            names.extend(columns.iter().map(|&column| header.cell(column)));
        }
        sizes.push(part.table.rows.len());
        deciding = match (deciding, columns) {
            (Some(known), Some(columns)) if !is_of_vectors => Some([&known[..], columns].concat()),
            _ => None,
        };
    }
    let (own, others): (Vec<_>, Vec<_>) =
        literals.iter().partition(|(_, name)| names.contains(&&**name));
    Source {
        other_names: others
            .iter()
            .filter(|(_, name)| !functions.contains(name))
            .map(|(_, name)| name.as_str())
            .collect(),
        literals: own.iter().map(|(address, _)| *address).collect(),
        is_edge_list: found.format == Format::EdgeList,
        names,
        deciding,
        sizes,
    }
}

struct Script<'a> {
    dialect: Dialect,
    variables: Variables<'a>,
    /// The address of each token that spells out a table, and that table's name.
    literals: Vec<(usize, String)>,
    /// The names among those that are of a function, which was given the table.
    functions: Vec<String>,
    /// The flat literals that stand alone, which together are a table.
    bare: Vec<Row>,
    /// The branches that calls add to a graph one by one.
    added: Records,
    counts: Counts,
}

impl Script<'_> {
    fn statement(&mut self, tokens: &[Token]) -> Result<(), Fault> {
        let Some(first) = tokens.first() else { return Ok(()) };
        let is_number = |token: &Token| token.is("-") || token.word().and_then(number).is_some();
        if tokens.iter().all(is_number) && !first.is("-") {
            let cause =
                "these numbers are in no table; put them in one, or remove the code around them";
            return Err(Fault::at(first.line, cause));
        } else if matches!(first.word(), Some("function" | "def")) {
            return Ok(());
        }
        let Some(at) = equals(tokens) else {
            if let [Token { kind: Kind::Group(..), line, .. }] = tokens
                && let Some(cells) = tables::flat(&Literal::of(tokens, self.dialect))
            {
                self.bare.extend(Row::new(*line, cells.iter()));
                return Ok(());
            }
            return self.collect(tokens, None, transposes(tokens));
        };
        let (target, value) = (&tokens[..at], &tokens[at + 1..]);
        let annotated = target.get(1).is_some_and(|sign| sign.is(":"))
            && first.word().is_some_and(|word| !KEYWORDS.contains(&word));
        let place = if annotated {
            Some(0)
        } else {
            target.iter().rposition(|token| token.word().is_some_and(|word| !word.starts_with('.')))
        };
        let Some((place, name)) = place.and_then(|place| Some((place, target[place].word()?)))
        else {
            return Ok(());
        };
        match if annotated { &[] } else { &target[place + 1..] } {
            _ if first.word() == Some("for") && self.dialect != Dialect::Python => Ok(()),
            [] => {
                self.counts.note_assignment(name, value, first.line);
                self.collect(value, Some(name), transposes(value))
            }
            // A dictionary may be filled key by key.
            [Token { kind: Kind::Group('[', key), .. }]
                if let [Token { kind: Kind::Text(key), .. }] = key[..]
                    && !self.literals.iter().any(|(_, table)| table == name) =>
            {
                self.collect(value, Some(key), false)
            }
            _ => Ok(()),
        }
    }

    /// Finds the literals in an expression, and in the arguments of its calls.
    fn collect(
        &mut self,
        tokens: &[Token],
        name: Option<&str>,
        transposed: bool,
    ) -> Result<(), Fault> {
        for (at, token) in tokens.iter().enumerate() {
            let Kind::Group(bracket, content) = &token.kind else { continue };
            let is_call = is_attached(tokens, at);
            if *bracket == '(' && (is_call || !content.iter().any(|token| token.is(","))) {
                let function =
                    tokens[..at].last().and_then(Token::word).filter(|_| is_call).unwrap_or("");
                self.call(function.rsplit('.').next().unwrap_or(""), content, name, transposed)?;
            } else if !is_call {
                let literal = Literal::of(&tokens[at..=at], self.dialect);
                let name = name.unwrap_or("");
                if tables::add(&mut self.variables, name, &literal, transposed)? {
                    self.literals.push((std::ptr::from_ref(token).addr(), name.into()));
                }
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        function: &str,
        arguments: &[Token],
        name: Option<&str>,
        transposed: bool,
    ) -> Result<(), Fault> {
        let line = arguments.first().map_or(1, |first| first.line);
        let arguments: Vec<&[Token]> =
            arguments.split(|token| token.is(",")).map(pmuplace_input::literal::trim).collect();
        let dialect = self.dialect;
        let value = |at: usize| arguments.get(at).map(|tokens| Literal::of(tokens, dialect));
        let cell = |at: usize| match value(at)?.value {
            Value::Cell(cell) => Some(cell),
            _ => None,
        };
        self.counts.note_call(function, &arguments, line);
        match function {
            "add_edge" | "addedge" => {
                let first = usize::from(function == "addedge");
                if let (Some(from), Some(to)) = (cell(first), cell(first + 1)) {
                    let options = arguments[first + 2..].iter().filter_map(|option| match option {
                        [key, sign, value @ ..] if sign.is("=") => Some((
                            key.word()?.to_owned(),
                            tables::cell(&Literal::of(value, self.dialect)),
                        )),
                        _ => None,
                    });
                    return self.added.push(line, vec![from, to], options.collect());
                }
            }
            "add_node" => {
                if let Some(id) = cell(0) {
                    self.counts.note_bus(id, line);
                }
                return self
                    .variables
                    .add_rows("add_node", Vec::from_iter(Row::new(line, cell(0).into_iter())));
            }
            "graph" | "digraph" | "sparse" => {
                let vector = |at: usize| Row::new(line, tables::flat(&value(at)?)?.iter());
                if let (Some(from), Some(to)) = (vector(0), vector(1)) {
                    self.variables.add_rows("from", vec![from])?;
                    return self.variables.add_rows("to", vec![to]);
                }
            }
            _ => {}
        }
        let own = Some(function).filter(|function| {
            !function.is_empty() && !pmuplace_input::literal::is_conversion(function)
        });
        let before = self.variables.count();
        let literals_before = self.literals.len();
        for (place, &argument) in arguments.iter().enumerate() {
            match argument {
                [key, sign, value @ ..]
                    if sign.is("=")
                        && key.word() == Some("columns")
                        && self.variables.count() == before + 1 =>
                {
                    let headings = tables::flat(&Literal::of(value, self.dialect));
                    self.variables.head_last(headings.unwrap_or_default());
                }
                [key, sign, value @ ..] if sign.is("=") => {
                    self.collect(value, key.word(), false)?
                }
                _ if function == "struct" && place % 2 == 1 => {
                    self.collect(argument, cell(place - 1).as_deref(), false)?
                }
                _ if place == 0 => self.collect(argument, name.or(own), transposed)?,
                _ => self.collect(argument, own, false)?,
            }
        }
        let names_table = self.literals[literals_before..].iter().any(|(_, name)| name == function);
        if names_table && !self.functions.iter().any(|known| known == function) {
            self.functions.push(function.into());
        }
        Ok(())
    }
}
