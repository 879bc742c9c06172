//! What an XIIDM file holds, sorted by kind. Anything unknown that has a terminal is refused here.

use pmuplace_input::Fault;
use rustc_hash::FxHashMap;

use super::tree::Element;
use crate::formats::grid::check_id;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Line,
    TwoWindings,
    ThreeWindings,
    TieLine,
    /// Half of a tie line, or else an injection.
    BoundaryLine,
    Generator,
    Load,
    Shunt,
    Injection,
    /// An injection with one AC terminal or two.
    Converter,
    Ground,
}

impl Kind {
    fn of(name: &str) -> Option<Self> {
        Some(match name {
            "line" => Self::Line,
            "twoWindingsTransformer" => Self::TwoWindings,
            "threeWindingsTransformer" => Self::ThreeWindings,
            "tieLine" => Self::TieLine,
            "danglingLine" | "boundaryLine" => Self::BoundaryLine,
            "generator" | "battery" => Self::Generator,
            "load" => Self::Load,
            "shunt" | "shuntCompensator" => Self::Shunt,
            "staticVarCompensator" | "vscConverterStation" | "lccConverterStation" => {
                Self::Injection
            }
            "voltageSourceConverter" | "lineCommutatedConverter" => Self::Converter,
            "ground" => Self::Ground,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Equipment<'a> {
    pub(super) kind: Kind,
    pub(super) element: Element<'a>,
    /// The voltage level that it stands in.
    pub(super) level: Option<usize>,
}

impl Equipment<'_> {
    /// What ends the names of each terminal's attributes.
    pub(super) fn sides(&self) -> &'static [&'static str] {
        let has = |side| TERMINAL.iter().any(|name| self.element.sided(name, side).is_some());
        match self.kind {
            Kind::ThreeWindings => &["1", "2", "3"],
            // Since version 1.10 a tie line names its halves, and they have the terminals.
            Kind::TieLine if !has("1") => &[],
            Kind::Converter if !has("2") => &["1"],
            Kind::Line | Kind::TwoWindings | Kind::TieLine | Kind::Converter => &["1", "2"],
            _ => &[""],
        }
    }
}

/// The attributes that place a terminal.
const TERMINAL: [&str; 3] = ["bus", "connectableBus", "node"];

pub(super) struct Level<'a> {
    pub(super) element: Element<'a>,
    pub(super) substation: Option<Substation<'a>>,
    /// Its buses, busbars, switches and internal connections.
    pub(super) parts: Vec<Element<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Substation<'a> {
    pub(super) id: &'a str,
    pub(super) country: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub(super) levels: Vec<Level<'a>>,
    pub(super) equipment: Vec<Equipment<'a>>,
    /// The area of each voltage level that has one, and whether it is a control area.
    pub(super) areas: FxHashMap<&'a str, (&'a str, bool)>,
    /// The longitude and latitude of each substation that has them.
    pub(super) positions: FxHashMap<&'a str, [f64; 2]>,
}

impl<'a> Outline<'a> {
    pub(super) fn new(root: Element<'a>) -> Result<Self, Fault> {
        let mut outline = Self::default();
        outline.add_children(root, None, None)?;
        Ok(outline)
    }

    fn add_children(
        &mut self,
        parent: Element<'a>,
        substation: Option<Substation<'a>>,
        level: Option<usize>,
    ) -> Result<(), Fault> {
        for element in parent.children() {
            let (mut substation, mut level) = (substation, level);
            let mut ids = ["id", "country"].into_iter().filter_map(|name| element.get(name));
            ids.try_for_each(|id| check_id(id, element.line()))?;
            match (element.name(), level) {
                ("extension", _) => {
                    self.add_position(element);
                    continue;
                }
                ("area", _) => self.add_area(element),
                ("substation", _) => {
                    let id = element.required("id")?;
                    substation = Some(Substation { id, country: element.get("country") });
                }
                ("voltageLevel", _) => {
                    level = Some(self.levels.len());
                    self.levels.push(Level { element, substation, parts: Vec::new() });
                }
                ("bus" | "busbarSection" | "switch" | "internalConnection" | "inj", Some(at)) => {
                    self.levels[at].parts.push(element);
                }
                (name, _) => match Kind::of(name) {
                    Some(kind) => self.equipment.push(Equipment { kind, element, level }),
                    None if has_terminal(element) => {
                        return Err(element.fault("is a kind of equipment that cannot be read"));
                    }
                    None => {}
                },
            }
            self.add_children(element, substation, level)?;
        }
        Ok(())
    }

    /// A voltage level may lie in an area of each type. Its control area wins, or else the first.
    fn add_area(&mut self, area: Element<'a>) {
        let Some(id) = area.get("id") else { return };
        let control = area.get("areaType") == Some("ControlArea");
        let members = area.children().filter(|child| child.name() == "voltageLevelRef");
        for level in members.filter_map(|member| member.get("id")) {
            if self.areas.get(level).is_none_or(|&(_, settled)| control && !settled) {
                self.areas.insert(level, (id, control));
            }
        }
    }

    fn add_position(&mut self, extension: Element<'a>) {
        let point = extension.child("substationPosition").and_then(|it| it.child("coordinate"));
        let position =
            point.and_then(|it| it.number("longitude", "").zip(it.number("latitude", "")));
        let position = position.map(<[f64; 2]>::from).filter(|it| it.iter().all(|x| x.is_finite()));
        self.positions.extend(extension.get("id").zip(position));
    }
}

fn has_terminal(element: Element) -> bool {
    let mut stems = element.attributes().map(|(name, _)| name.trim_end_matches(char::is_numeric));
    stems.any(|stem| TERMINAL.contains(&stem))
}
