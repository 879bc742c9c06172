//! The objects of a CGMES model, merged over its profiles, each with its place in the files.

use std::ops::Range;

use pmuplace_input::bundle::Member;
use pmuplace_input::{Fault, ReadError};
use rustc_hash::FxHashMap;

/// A line of one of the files.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) file: u32,
    pub(super) line: u32,
}

#[derive(Default)]
pub(super) struct Entry {
    pub(super) id: Box<str>,
    pub(super) class: Box<str>,
    pub(super) place: Place,
    /// Whether a profile defines it, and does not just add to it.
    pub(super) defined: bool,
    /// Whether a boundary profile has it.
    pub(super) boundary: bool,
}

pub(super) struct Value {
    /// Where it is in [`Model::text`].
    pub(super) text: Range<u32>,
    pub(super) place: Place,
    /// Where a profile gives another value.
    pub(super) disputed: Option<Place>,
}

#[derive(Default)]
pub(super) struct Model<'a> {
    pub(super) members: &'a [Member],
    pub(super) entries: Vec<Entry>,
    pub(super) ids: FxHashMap<Box<str>, u32>,
    /// A number for the name of each property.
    pub(super) names: FxHashMap<Box<str>, u32>,
    /// By the number of the object, and that of the property.
    pub(super) values: FxHashMap<[u32; 2], Value>,
    pub(super) text: String,
}

#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    model: &'a Model<'a>,
    pub(super) at: u32,
}

/// For each object's number, the objects that point to it.
pub(super) struct Referrers<'a>(FxHashMap<u32, Vec<Object<'a>>>);

impl<'a> Referrers<'a> {
    pub(super) fn of(&self, target: Object) -> &[Object<'a>] {
        self.0.get(&target.at).map_or(&[], Vec::as_slice)
    }
}

impl<'a> Model<'a> {
    pub(super) fn objects(&'a self) -> impl Iterator<Item = Object<'a>> {
        (0..self.entries.len() as u32).map(|at| Object { model: self, at })
    }

    pub(super) fn all(&'a self, class: &str) -> impl Iterator<Item = Object<'a>> {
        self.objects().filter(move |object| object.class() == class)
    }

    /// Whether any object has this property.
    pub(super) fn states(&self, property: &str) -> bool {
        self.names.contains_key(property)
    }

    /// Each object whose property points to a known object, with that one.
    pub(super) fn pairs(&'a self, property: &str) -> impl Iterator<Item = [Object<'a>; 2]> {
        let objects = self.states(property).then(|| self.objects()).into_iter().flatten();
        objects.filter_map(move |object| Some([object, object.follow(property)?]))
    }

    pub(super) fn referrers(&'a self, property: &str) -> Referrers<'a> {
        let mut referrers = FxHashMap::<u32, Vec<_>>::default();
        for [object, target] in self.pairs(property) {
            referrers.entry(target.at).or_default().push(object);
        }
        Referrers(referrers)
    }

    fn error(&self, place: Place, cause: String) -> ReadError {
        self.members[place.file as usize].error(Fault::at(place.line as usize, cause))
    }
}

/// What decides the topology is read by [`flag`](Self::flag) and [`target`](Self::target), which
/// refuse a faulty value. The other methods never fail.
impl<'a> Object<'a> {
    fn entry(self) -> &'a Entry {
        &self.model.entries[self.at as usize]
    }

    pub(super) fn id(self) -> &'a str {
        &self.entry().id
    }

    pub(super) fn class(self) -> &'a str {
        &self.entry().class
    }

    pub(super) fn in_boundary_set(self) -> bool {
        self.entry().boundary
    }

    fn value(self, property: &str) -> Option<&'a Value> {
        self.model.values.get(&[self.at, *self.model.names.get(property)?])
    }

    /// The number of the first file that gives it this property.
    pub(super) fn file_of(self, property: &str) -> Option<usize> {
        Some(self.value(property)?.place.file as usize)
    }

    /// The first value that a profile gives.
    pub(super) fn get(self, property: &str) -> Option<&'a str> {
        let Range { start, end } = self.value(property)?.text;
        Some(&self.model.text[start as usize..end as usize])
    }

    pub(super) fn name(self) -> Option<&'a str> {
        self.get("IdentifiedObject.name").filter(|name| !name.is_empty())
    }

    /// NaN if it is no number, or the profiles disagree.
    pub(super) fn number(self, property: &str) -> Option<f64> {
        let agreed = self.value(property)?.disputed.is_none();
        Some(self.get(property)?.parse().ok().filter(|_| agreed).unwrap_or(f64::NAN))
    }

    pub(super) fn follow(self, property: &str) -> Option<Self> {
        self.model.ids.get(self.get(property)?).map(|&at| Self { at, ..self })
    }

    pub(super) fn flag(self, property: &str) -> Result<Option<bool>, ReadError> {
        let Some(text) = self.agreed(property)? else { return Ok(None) };
        let faulty =
            || self.error_at(property, format!("{property} is '{text}', not true or false"));
        truth(text).map(Some).ok_or_else(faulty)
    }

    /// The object that a property points to, which must exist.
    pub(super) fn target(self, property: &str, kind: &str) -> Result<Option<Self>, ReadError> {
        match (self.agreed(property)?, self.follow(property)) {
            (Some(_), None) => Err(self.dangling(property, kind)),
            (_, target) => Ok(target),
        }
    }

    pub(super) fn agreed(self, property: &str) -> Result<Option<&'a str>, ReadError> {
        match self.value(property).and_then(|value| value.disputed) {
            Some(place) => {
                let (class, id) = (self.class(), self.id());
                let cause = format!(
                    "the {class} {id} has two values of {property}: keep the profiles of one case"
                );
                Err(self.model.error(place, cause))
            }
            None => Ok(self.get(property)),
        }
    }

    pub(super) fn dangling(self, property: &str, kind: &str) -> ReadError {
        let id = self.get(property).unwrap_or("");
        let cause = format!("unknown {kind} {id}: is a profile or the boundary set missing?");
        self.error_at(property, cause)
    }

    fn error_at(self, property: &str, cause: String) -> ReadError {
        self.model.error(self.value(property).map_or(self.entry().place, |it| it.place), cause)
    }

    /// An error that reads "the Breaker B1 ...".
    pub(super) fn error(self, predicate: impl std::fmt::Display) -> ReadError {
        self.model
            .error(self.entry().place, format!("the {} {} {predicate}", self.class(), self.id()))
    }
}

pub(super) fn truth(text: &str) -> Option<bool> {
    let is = |digit, word| text == digit || text.eq_ignore_ascii_case(word);
    is("1", "true").then_some(true).or(is("0", "false").then_some(false))
}
