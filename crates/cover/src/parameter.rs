//! The settings that a solver lets its user change by name.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;

type Setter<'a> = Box<dyn FnOnce(&str) -> Result<(), String> + Send + 'a>;

/// A field of a solver that `--set SOLVER.NAME=VALUE` can change.
///
/// ```
/// let mut particles = 20;
/// pmuplace_cover::Parameter::number("particles", &mut particles, 1..=1000).set("50")?;
/// assert_eq!(particles, 50);
/// # Ok::<(), String>(())
/// ```
pub struct Parameter<'a> {
    name: &'static str,
    value: String,
    setter: Setter<'a>,
}

impl<'a> Parameter<'a> {
    /// A number, whole or not, that must lie in a range.
    pub fn number<T>(name: &'static str, field: &'a mut T, range: RangeInclusive<T>) -> Self
    where
        T: Display + FromStr + PartialOrd + Send,
    {
        let value = field.to_string();
        let setter = move |text: &str| match text.parse() {
            Ok(number) if range.contains(&number) => {
                *field = number;
                Ok(())
            }
            _ => {
                let kind = if "0.5".parse::<T>().is_ok() { "a number" } else { "a whole number" };
                Err(format!("expected {kind} from {} to {}", range.start(), range.end()))
            }
        };
        Self { name, value, setter: Box::new(setter) }
    }

    /// One of several choices, each with a name.
    pub fn choice<T: Copy + Send + Sync>(
        name: &'static str,
        field: &'a mut T,
        choices: &'a [T],
        name_of: fn(T) -> &'static str,
    ) -> Self {
        let value = name_of(*field).to_owned();
        let setter = move |text: &str| {
            let names: Vec<_> = choices.iter().map(|&choice| name_of(choice)).collect();
            let Some(at) = names.iter().position(|&name| name == text) else {
                return Err(format!("expected one of {}", names.join(", ")));
            };
            *field = choices[at];
            Ok(())
        };
        Self { name, value, setter: Box::new(setter) }
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its present value.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// Changes the field, or says which values it takes.
    pub fn set(self, value: &str) -> Result<(), String> {
        (self.setter)(value)
    }
}

impl fmt::Debug for Parameter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}
