//! A line, in as many pieces as the cuts and clamps along it make.

use pmuplace_input::ReadError;

use super::electrical;
use super::equipment::Equipment;
use super::role::Role;
use crate::formats::grid::{End, Grid, Link};

/// A cut or a clamp that is in service.
pub(super) struct Fitting<'e, 'a> {
    pub(super) equipment: &'e Equipment<'a>,
    pub(super) ends: Vec<End>,
    /// Whether other equipment is connected to it.
    pub(super) used: bool,
}

pub(super) fn add(
    grid: &mut Grid,
    line: &Equipment,
    [mut from, last]: [End; 2],
    mut fittings: Vec<Fitting>,
) -> Result<(), ReadError> {
    // With nothing else on it, a fitting matters only if it opens the line.
    fittings.retain(|fitting| fitting.used || fitting.opens());
    let length = line.object.number("Conductor.length").unwrap_or(f64::NAN);
    let is_used = fittings.iter().any(|fitting| fitting.used);
    let numbered = |it: &Equipment| it.terminals.iter().all(|terminal| terminal.sequence.is_some());
    for fitting in fittings.iter().filter(|_| is_used) {
        let (object, cut) = (fitting.equipment.object, fitting.equipment.role == Role::Cut);
        if fittings.len() > 1 && fitting.distance().is_nan() {
            return Err(object.error("has no lengthFromTerminal1, so its place is unknown"));
        } else if cut && fitting.used && !(numbered(line) && numbered(fitting.equipment)) {
            return Err(
                object.error("or its line lacks a sequenceNumber, so its sides are unknown")
            );
        }
    }
    fittings.sort_by(|a, b| a.distance().total_cmp(&b.distance()));

    let mut piece = |from: End, to: End, share: f64| {
        let section = electrical::line(line.object, share);
        if share != 0.0 {
            let ends = vec![End { section, ..from }, to];
            grid.links.push(Link { id: line.object.id().into(), ends, ..Link::default() });
        } else if from.live && to.live {
            grid.closed_switches.push([from.node, to.node]);
        }
    };
    let (mut start, mut broken) = (0.0, false);
    for fitting in &fittings {
        if !fitting.used {
            broken = true;
            continue;
        }
        let (near, far) = (fitting.ends[0], fitting.ends[fitting.ends.len() - 1]);
        let place = (fitting.distance() / length).clamp(0.0, 1.0);
        piece(from, End { live: near.live && line.in_service && !broken, ..near }, place - start);
        (from, start, broken) = (End { live: far.live && line.in_service, ..far }, place, false);
    }
    piece(from, End { live: last.live && !broken, ..last }, 1.0 - start);
    Ok(())
}

impl Fitting<'_, '_> {
    fn opens(&self) -> bool {
        self.equipment.role == Role::Cut && self.equipment.open
    }

    /// From the line's first terminal.
    fn distance(&self) -> f64 {
        let object = self.equipment.object;
        object.number(&format!("{}.lengthFromTerminal1", object.class())).unwrap_or(f64::NAN)
    }
}
