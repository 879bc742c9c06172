//! What an expression holds of the network.

use pmuplace_input::complex;
use pmuplace_input::literal::{Dialect, Kind, Token, is_conversion, trim};

use super::known::{
    self, BUILDERS, COPIES, DISPLAYS, EVALUATORS, FORMS, IDENTITIES, READERS, REMOVERS, SIZES,
    SUMMARIES,
};
use super::{Flow, Unknown, Value};
use crate::formats::tabular::script::syntax::{
    around, equals, is_attached, is_one_of, whole, words,
};
use crate::formats::tabular::{header, status};

/// No table has nearly this many dimensions or levels of keys.
const MOST_SUBSCRIPTS: usize = 8;

type Outcome = Result<Value, Unknown>;

/// The subscripts in `(a, b)`, `[a, b]` or `[a][b]`.
pub(super) fn subscripts<'t, 'a>(index: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let of_token = |token: &'t Token<'a>| match &token.kind {
        Kind::Group(_, content) => content.split(|token| token.is(",")).collect(),
        _ => Vec::new(),
    };
    index.iter().flat_map(of_token).collect()
}

/// The operands of an expression, each with the signs that stand before it.
fn operands<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<(String, &'t [Token<'a>])> {
    let (mut all, mut signs, mut at) = (Vec::new(), String::new(), 0);
    while let Some(token) = tokens.get(at) {
        let goes_on = |next: &usize| match tokens[*next].kind {
            Kind::Group(..) => is_attached(tokens, *next),
            Kind::Word(word) => !tokens[*next].spaced && word.starts_with('.'),
            _ => tokens[*next].is("'"),
        };
        let length = 1 + (at + 1..tokens.len()).take_while(goes_on).count();
        match token.kind {
            Kind::Sign('\n') => {}
            Kind::Sign(sign) => signs.push(sign),
            Kind::Word(".") => signs.push('.'),
            _ => {
                let operand = &tokens[at..at + length];
                all.push((std::mem::take(&mut signs), operand));
                // The dot of `A.*B` is read as the end of the name.
                signs
                    .extend(operand[length - 1].word().filter(|it| it.ends_with('.')).map(|_| '.'));
                at += length - 1;
            }
        }
        at += 1;
    }
    all
}

impl<'a> Flow<'_, 'a> {
    /// The greatest value among expressions that commas separate. An argument may have a keyword.
    pub(super) fn list(&mut self, tokens: &[Token<'a>]) -> Outcome {
        if around(tokens, "for").is_some() {
            return self.comprehension(tokens);
        }
        let mut most = Value::Nothing;
        for item in tokens.split(|token| token.is(",;")) {
            let value = self.expression(equals(item).map_or(item, |at| &item[at + 1..]))?;
            if value == Value::Part {
                return Ok(value);
            }
            most = most.max(value);
        }
        Ok(most)
    }

    /// Follows `item for row in rows`. With an `if`, it keeps only some of them.
    fn comprehension(&mut self, tokens: &[Token<'a>]) -> Outcome {
        let mut clauses = tokens.split(|token| token.word() == Some("for"));
        let item = trim(clauses.next().unwrap_or_default());
        let mut is_one_end = false;
        let (mut range, mut is_filtered) = (Value::Nothing, false);
        for clause in clauses {
            let [head, condition] = around(clause, "if").unwrap_or([clause, &[]]);
            let items = self.begin_loop(trim(head))?;
            let counts_rows =
                words(head).first().and_then(|it| self.values.get(it)) == Some(&Value::EachRow);
            range = range.max(if counts_rows { Value::Rows } else { items });
            is_one_end |= item.len() == 1
                && item[0].word().is_some()
                && around(head, "in").is_some_and(|[names, _]| words(names).len() > 1);
            is_filtered |= !condition.is_empty();
            self.expression(condition)?;
        }
        let value = self.expression(item)?;
        let lists_rows = range.is_network()
            && value == Value::Entry
            && item.len() <= 2
            && !(is_one_end && is_filtered);
        match (lists_rows, is_filtered) {
            (true, true) => Ok(Value::Part),
            (true, false) => Ok(Value::Graph),
            _ if value > Value::Entry => Err(Unknown),
            _ => Ok(Value::Nothing),
        }
    }

    pub(super) fn expression(&mut self, tokens: &[Token<'a>]) -> Outcome {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Unknown)?;
        let is_logical =
            |token: &Token| matches!(token.word(), Some("in" | "not" | "and" | "or" | "is"));
        if tokens.iter().any(is_logical) {
            for side in tokens.split(is_logical) {
                self.expression(side)?;
            }
            return Ok(Value::Nothing);
        }
        let operands = operands(tokens);
        let values: Vec<Value> =
            operands.iter().map(|(_, operand)| self.operand(operand)).collect::<Result<_, _>>()?;
        let most = values.iter().copied().max().unwrap_or(Value::Nothing);
        if let [only] = values[..] {
            return Ok(only);
        } else if values.contains(&Value::Part) {
            return Err(Unknown);
        } else if !most.is_network() {
            return Ok(if most == Value::Entry { most } else { Value::Nothing });
        }
        let mut value = most;
        for (at, (signs, operand)) in operands.iter().enumerate() {
            // The first operand has its operator after it.
            let sign = if at == 0 { &operands[1].0 } else { signs };
            let word = operand[0].word().unwrap_or("");
            let number = complex(word).map(|number| number[0].abs() + number[1].abs());
            let is_product = sign == "@" || sign == "*" && self.dialect != Dialect::Python;
            let keeps_network = match (sign.as_str(), number) {
                ("" | "+" | "|", _) if values[at].is_network() => true,
                (_, _) if values[at].is_network() => at == 0 || !values[at - 1].is_network(),
                ("*" | "/" | ".*" | "./", Some(factor)) => factor != 0.0,
                (">" | "~=" | "!=", Some(limit)) => limit == 0.0,
                // This renumbers the buses.
                ("+" | "-", Some(shift)) => shift == 1.0 && most != Value::Graph,
                ("+" | "-" | "|", None) => is_one_of(word, IDENTITIES),
                _ => false,
            };
            // A product with a vector, or a test, is a result and no network.
            let is_result = is_product && number.is_none() || sign == "==";
            if is_result {
                return Ok(Value::Nothing);
            } else if !keeps_network {
                value = Value::Part;
            }
        }
        if value == Value::Part { Err(Unknown) } else { Ok(value) }
    }

    /// A name, a literal or a bracket, with the calls, subscripts and attributes that follow it.
    fn operand(&mut self, tokens: &[Token<'a>]) -> Outcome {
        let (mut value, mut attributes, mut owner) = (Value::Nothing, "", "");
        match &tokens[0].kind {
            Kind::Word(word) => {
                let whole_name = self.values.contains_key(word).then_some(*word);
                owner = self
                    .holder_in(word)
                    .or(whole_name)
                    .unwrap_or(word.split('.').next().unwrap_or(""));
                match self.values.get(owner) {
                    Some(&known) => (value, attributes) = (known, &word[owner.len()..]),
                    None => attributes = word,
                }
                if whole(&tokens[..1]).is_some_and(|number| self.source.sizes.contains(&number)) {
                    return Ok(Value::Size);
                }
            }
            Kind::Group(..) if self.is_literal(&tokens[0]) => {
                value = self.as_written();
            }
            Kind::Group(_, content) => value = self.brackets(content)?,
            _ => {}
        }
        let mut rest = &tokens[1..];
        loop {
            let mut names = attributes.split('.').filter(|name| !name.is_empty()).peekable();
            while let Some(name) = names.next() {
                let mut arguments = None;
                if names.peek().is_none()
                    && let [Token { kind: Kind::Group('(', content), .. }, after @ ..] = rest
                    && !self.source.names.contains(&name)
                {
                    (arguments, rest) = (Some(&content[..]), after);
                }
                value = self.apply(name, owner, value, arguments)?;
            }
            let brackets = rest.iter().take_while(|it| matches!(it.kind, Kind::Group(..))).count();
            attributes = match rest.first() {
                None => return Ok(value),
                Some(_) if brackets > 0 => {
                    value = self.select(value, &rest[..brackets])?;
                    ""
                }
                Some(next) => next.word().unwrap_or(if value == Value::Column { "" } else { "T" }),
            };
            rest = &rest[brackets.max(1)..];
        }
    }

    /// Whether a token spells out the network.
    pub(super) fn is_literal(&self, token: &Token) -> bool {
        self.source.literals.contains(&std::ptr::from_ref(token).addr())
    }

    fn as_written(&self) -> Value {
        match (self.source.is_edge_list, &self.source.deciding) {
            (true, Some(_)) => Value::Rows,
            (true, None) => Value::Column,
            (false, _) => Value::Graph,
        }
    }

    /// A list or a matrix may put the network's tables together, but add nothing to them.
    fn brackets(&mut self, content: &[Token<'a>]) -> Outcome {
        let value = self.list(content)?;
        if value.is_network() && around(content, "for").is_none() {
            let is_other = |item: &[Token]| {
                !trim(item).is_empty() && !words(item).iter().any(|it| self.holder_in(it).is_some())
            };
            if content.split(|token| token.is(",;\n")).any(is_other) {
                return Err(Unknown);
            }
        }
        Ok(value)
    }

    /// Follows a function, or a method or attribute of `owner`, whose value is `subject`.
    fn apply(
        &mut self,
        name: &str,
        owner: &'a str,
        subject: Value,
        arguments: Option<&[Token<'a>]>,
    ) -> Outcome {
        if self.functions.contains_key(name) && !subject.is_network() {
            return self.call(name, arguments.unwrap_or_default());
        }
        let given = self.list(arguments.unwrap_or_default())?;
        let most = if given == Value::Part { given } else { subject.max(given) };
        let is_networkx = matches!(owner, "nx" | "networkx") && arguments.is_some();
        if is_one_of(name, BUILDERS) {
            return self.add_branches(name, owner, given, arguments.unwrap_or_default());
        } else if name.ends_with("Graph")
            || matches!(name, "graph" | "digraph") && arguments.is_some()
        {
            self.makes_graph |= given.is_network();
            // Its branches may be some that a loop has picked out.
            let first = arguments
                .unwrap_or_default()
                .split(|token| token.is(","))
                .next()
                .unwrap_or_default();
            let is_of_variable = equals(first).is_none()
                && words(first).first().is_some_and(|word| self.values.contains_key(word));
            let is_other = most == Value::Part || is_of_variable && !most.is_network();
            return if is_other { Err(Unknown) } else { Ok(Value::Graph) };
        }
        match most {
            _ if is_one_of(name, EVALUATORS) => Err(Unknown),
            _ if is_one_of(name, DISPLAYS) || is_one_of(name, SUMMARIES) => Ok(Value::Nothing),
            _ if is_one_of(name, SIZES) => {
                Ok(if most.is_network() { Value::Size } else { Value::Nothing })
            }
            Value::Part => Err(Unknown),
            // `max(A, A')` and `unique(lines, 'rows')` give the network again.
            _ if most.is_network()
                && matches!(name, "max" | "maximum" | "unique")
                && self.gives_rows(arguments.unwrap_or_default()) =>
            {
                Ok(most)
            }
            _ if is_one_of(name, REMOVERS) && self.is_loop_entry(owner) => Err(Unknown),
            _ if is_one_of(name, READERS) || known::draws(name) => Ok(Value::Nothing),
            _ if most.is_network() && matches!(name, "sparse" | "csr_matrix" | "coo_matrix") => {
                Ok(Value::Graph)
            }
            _ if is_conversion(name) || is_one_of(name, COPIES) || name == "struct" => Ok(most),
            _ if is_one_of(name, FORMS) => Ok(if most.is_network() { Value::Graph } else { most }),
            // It may make a graph of its own.
            _ if is_networkx && !most.is_network() => Err(Unknown),
            // Neighbour lists are filled from an edge list: `near[a].append(b)`.
            Value::Entry
                if subject == Value::Entry
                    && given == Value::Entry
                    && is_one_of(name, "append add") =>
            {
                self.build(owner).map(|()| Value::Nothing)
            }
            // An entry of neighbour lists is a list, which a method may change.
            Value::Entry if subject == Value::Entry && self.holders.contains_key(owner) => {
                Err(Unknown)
            }
            Value::Entry => Ok(most),
            _ if !most.is_network() => Ok(Value::Nothing),
            _ if self.source.names.contains(&name) => Ok(most),
            _ if self.source.other_names.contains(&name) && !given.is_network() => {
                Ok(Value::Nothing)
            }
            _ => Err(Unknown),
        }
    }

    /// Whether the second of these arguments is the network too, or asks for whole rows.
    fn gives_rows(&self, arguments: &[Token]) -> bool {
        match arguments.split(|token| token.is(",")).map(trim).nth(1) {
            Some([Token { kind: Kind::Text("rows"), .. }]) => true,
            Some([first, transposed @ ..]) if transposed.iter().all(|token| token.is("'")) => {
                let holder = first.word().and_then(|word| self.holder_in(word));
                holder.is_some_and(|holder| self.values[holder] == Value::Graph)
            }
            _ => false,
        }
    }

    /// A graph may get branches that are written out, since those were read, or the network's own.
    fn add_branches(
        &mut self,
        function: &str,
        owner: &'a str,
        given: Value,
        arguments: &[Token<'a>],
    ) -> Outcome {
        let is_method = function != "addedge";
        let ends = arguments.split(|token| token.is(",")).skip(usize::from(!is_method)).take(2);
        let (mut is_written, mut is_own) = (true, true);
        for end in ends.map(trim).filter(|end| !end.is_empty() && equals(end).is_none()) {
            is_written &=
                whole(end).is_some() || matches!(end, [Token { kind: Kind::Text(_), .. }]);
            let value = self.expression(end)?;
            is_own &= value == Value::Entry
                || value.is_network()
                || !self.source.is_edge_list && value == Value::EachRow;
        }
        if given == Value::Part
            || !is_written && !is_own
            || is_written && self.condition().is_some()
        {
            return Err(Unknown);
        }
        self.makes_graph = true;
        if is_method && (is_written || given.is_network()) {
            self.assign(owner, Value::Graph)?;
        } else if is_method {
            self.build(owner)?;
        }
        Ok(Value::Graph)
    }

    /// Follows subscripts.
    fn select(&mut self, value: Value, index: &[Token<'a>]) -> Outcome {
        let subscripts = subscripts(index);
        if subscripts.len() > MOST_SUBSCRIPTS && value.is_network() {
            return Err(Unknown);
        }
        let mut positions = Vec::new();
        for subscript in &subscripts {
            positions.push(self.expression(subscript)?);
        }
        let is_all = |at: usize| matches!(subscripts.get(at), Some([colon]) if colon.is(":"));
        let is_each_row = matches!(positions.first(), Some(Value::EachRow | Value::Entry));
        // Subscripts such as `k + 1` are one position too.
        let is_single = |subscript: &&[Token]| {
            let is_scalar = |word: &&str| match self.values.get(word) {
                Some(value) => (Value::Counter..=Value::Entry).contains(value),
                None => complex(word).is_some(),
            };
            let is_plain = |token: &Token| token.word().is_some() || token.is("+-");
            subscript.iter().all(is_plain) && words(subscript).iter().all(is_scalar)
        };
        Ok(match (value, &subscripts[..]) {
            (Value::Part, _) => Value::Part,
            (Value::Size, _) => Value::Size,
            _ if !value.is_network() && positions.contains(&Value::Part) => return Err(Unknown),
            _ if !value.is_network() && positions.contains(&Value::Entry) => Value::Entry,
            _ if !value.is_network() => {
                if value == Value::Entry {
                    value
                } else {
                    Value::Nothing
                }
            }
            (_, [key @ [Token { kind: Kind::Text(text), .. }], rest @ ..]) => match rest {
                _ if self.source.is_edge_list && self.is_other_key(key) => Value::Nothing,
                _ if !self.source.is_edge_list && !self.source.names.contains(text) => Value::Entry,
                [] => value,
                _ => return self.select(value, &index[1..]),
            },
            (Value::Rows, [_, column]) if self.is_other_column(column, &index[0]) => Value::Nothing,
            _ if (0..subscripts.len()).all(is_all) => value,
            (Value::Rows, _) if is_all(0) => Value::Column,
            // One subscript in square brackets is a row of a matrix, or the neighbours of a bus.
            (Value::Graph, [[Token { kind: Kind::Word(_), .. }]])
                if self.dialect == Dialect::Python =>
            {
                Value::Entry
            }
            (Value::Graph, _) if subscripts.iter().any(is_single) => Value::Entry,
            _ if is_each_row => Value::Entry,
            _ => Value::Part,
        })
    }

    /// Whether a subscript is some columns, by number, of which none decides the topology.
    pub(super) fn is_other_column(&self, subscript: &[Token], bracket: &Token) -> bool {
        // MATLAB counts from 1, and its ranges include their end.
        let first = usize::from(!matches!(bracket.kind, Kind::Group('[', _)));
        let columns: Option<Vec<usize>> = match subscript {
            [Token { kind: Kind::Group(_, list), .. }] => list
                .iter()
                .filter(|token| !token.is(","))
                .map(|it| it.word()?.parse().ok())
                .collect(),
            [low, colon, high] if colon.is(":") => {
                let [low, high] = [low, high].map(|end| whole(std::slice::from_ref(end)));
                low.zip(high)
                    .map(|(low, high)| Vec::from_iter(low..high.min(header::MAX_COLUMNS) + first))
            }
            _ => whole(subscript).map(|column| vec![column]),
        };
        columns.zip(self.source.deciding.as_ref()).is_some_and(|(columns, deciding)| {
            !columns.iter().any(|column| deciding.contains(&column.saturating_sub(first)))
        })
    }

    /// Whether a subscript is the name of a column or a table that does not decide the topology.
    pub(super) fn is_other_key(&self, subscript: &[Token]) -> bool {
        let [Token { kind: Kind::Text(key), .. }] = subscript else { return false };
        !self.source.names.contains(key)
            && (status::is_harmless(key) || self.source.other_names.contains(key))
    }
}
