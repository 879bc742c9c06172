//! The formats that come through `powerio`: CGMES, XIIDM, UCTE and PSS/E RAWX.
//!
//! Its model is made for power flow, and loses some of what placement needs. So each format is
//! checked before `powerio` sees it, and what it lost is put back afterwards.

mod bridge;
mod cgmes;
mod cim;
mod cim_excerpt;
mod grid;
mod rawx;
mod rawx_tables;
mod ucte;
mod xiidm;

use pmuplace_input::bundle::Member;
use pmuplace_input::{ReadError, xml};

use super::parser::{Evidence, Parser};
use crate::NetworkBuilder;

/// The base of per-unit values, where the file names none.
const BASE_MVA: f64 = 100.0;

pub(super) const CGMES: &[Parser] =
    &[Parser::Files { recognise: |_, text| is_cgmes(text), read: read_cgmes }];
pub(super) const XIIDM: &[Parser] = &[Parser::Text {
    evidence: Evidence::Signature,
    recognise: |text| has(text, '<', &["powsybl.org/schema/iidm", "itesla_project.eu/schema/iidm"]),
    read: xiidm::read,
}];
pub(super) const UCTE: &[Parser] = &[Parser::Text {
    evidence: Evidence::Signature,
    recognise: |text| head(text).starts_with('#') && ucte::is_ucte(head(text)),
    read: ucte::read,
}];
pub(super) const RAWX: &[Parser] = &[Parser::Text {
    evidence: Evidence::Signature,
    recognise: |text| {
        has(text, '{', &["\"network\""]) && has(text, '{', &["\"caseid\"", "\"ibus\""])
    },
    read: rawx::read,
}];

fn head(text: &str) -> &str {
    let text = text.trim_start();
    &text[..text.floor_char_boundary(1 << 16)]
}

/// Whether the text opens with `first`, and soon has one of the marks.
fn has(text: &str, first: char, marks: &[&str]) -> bool {
    head(text).starts_with(first) && marks.iter().any(|mark| head(text).contains(mark))
}

fn is_cgmes(text: &str) -> bool {
    has(text, '<', &["rdf-syntax-ns"]) && has(text, '<', &["iec.ch/TC57"])
}

fn read_cgmes(name: &str, mut members: Vec<Member>) -> Result<NetworkBuilder, ReadError> {
    if members.len() > 1 {
        // A profile that is cut off before its namespaces must not go unnoticed.
        for member in members.iter().filter(|member| member.name.ends_with(".xml")) {
            if !is_cgmes(&member.text) {
                xml::scan(&member.text, |_| Ok(())).map_err(|fault| member.error(fault))?;
            }
        }
        members.retain(|member| is_cgmes(&member.text));
    }
    // Each operator's archive may bring its own copy of the boundary set.
    let mut seen = rustc_hash::FxHashSet::default();
    let new: Vec<bool> = members.iter().map(|member| seen.insert(&member.text)).collect();
    let mut new = new.into_iter();
    members.retain(|_| new.next() == Some(true));
    cgmes::read(name, &members)
}
