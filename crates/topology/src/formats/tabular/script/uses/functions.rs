//! The functions that a script defines. A call gives their parameters the values of its arguments, so
//! their bodies are then followed like any other code.

use pmuplace_input::literal::{Kind, Token, trim};

use super::{Flow, Unknown, Value};
use crate::formats::tabular::script::syntax::{equals, words};

#[derive(Clone)]
pub(super) struct Function<'a> {
    /// The statement that defines it.
    at: usize,
    parameters: Vec<&'a str>,
    /// In MATLAB, the variables that it returns.
    outputs: Vec<&'a str>,
    /// In Python, the most that it returns.
    returned: Value,
}

impl<'a> Flow<'_, 'a> {
    /// Follows `name(a, b)` after `def`, or `out = name(a, b)` after `function`.
    pub(super) fn define(&mut self, head: &[Token<'a>]) {
        let (outputs, signature) = head.split_at(equals(head).map_or(0, |at| at + 1));
        let Some(name) = signature.first().and_then(Token::word) else { return };
        let mut parameters = Vec::new();
        if let Some(Token { kind: Kind::Group(_, list), .. }) = signature.get(1) {
            let each = list.split(|token| token.is(",")).map(words);
            parameters.extend(each.filter_map(|words| words.first().copied()));
        }
        parameters.retain(|&parameter| parameter != "self");
        let function = Function {
            at: self.now,
            parameters,
            outputs: words(outputs),
            returned: Value::Nothing,
        };
        self.functions.entry(name).or_insert(function);
        self.function = Some(name);
    }

    /// Follows `return value`.
    pub(super) fn give_back(&mut self, value: &[Token<'a>]) -> Result<(), Unknown> {
        let value = self.list(value)?;
        if value == Value::Part {
            return Err(Unknown);
        } else if let Some(function) = self.function.and_then(|name| self.functions.get_mut(name)) {
            function.returned = function.returned.max(value);
        }
        Ok(())
    }

    /// Follows a call of one of the script's functions.
    pub(super) fn call(&mut self, name: &str, arguments: &[Token<'a>]) -> Result<Value, Unknown> {
        let Function { at, parameters, outputs, returned } = self.functions[name].clone();
        for (position, argument) in arguments.split(|token| token.is(",")).map(trim).enumerate() {
            let (parameter, argument) = match equals(argument) {
                Some(sign) => (argument[0].word(), &argument[sign + 1..]),
                None => (parameters.get(position).copied(), argument),
            };
            let value = self.list(argument)?;
            match parameter {
                _ if value == Value::Part => return Err(Unknown),
                Some(parameter) if value.is_network() => {
                    let since = self.holders.entry(parameter).or_insert(at);
                    *since = at.min(*since);
                    self.values.insert(parameter, value);
                }
                Some(parameter) if value != Value::Nothing => {
                    self.values.entry(parameter).or_insert(value);
                }
                None if value.is_network() => return Err(Unknown),
                _ => {}
            }
        }
        let outputs = outputs.iter().filter_map(|output| self.values.get(output).copied());
        let most = outputs.fold(returned, Value::max);
        Ok(if most.is_network() { most } else { Value::Nothing })
    }
}
