//! The formats that come through `powerio`: CGMES, XIIDM, UCTE, PSS/E RAWX and PyPSA.
//!
//! Its model is made for power flow, and loses some of what placement needs. So each format is
//! checked before `powerio` sees it, and what it lost is put back afterwards.

mod bridge;
mod bundle;
mod cgmes;
mod cim;
mod cim_excerpt;
mod grid;
mod pypsa;
mod pypsa_rows;
mod rawx;
mod rawx_tables;
mod ucte;
mod xiidm;
mod xml;

use std::path::Path;

use crate::error::Fault;
use crate::{Format, NetworkBuilder, ReadError};
use bundle::Member;

/// How deeply XML, JSON and folders may nest.
const MAX_DEPTH: usize = 64;
/// The base of per-unit values, where the file names none.
const BASE_MVA: f64 = 100.0;

/// The format of a single file, from its content alone.
pub(crate) fn recognise(text: &str) -> Option<Format> {
    let text = text.trim_start();
    let head = &text[..text.floor_char_boundary(1 << 16)];
    let has = |marks: &[&str]| marks.iter().any(|mark| head.contains(mark));
    match head.as_bytes().first()? {
        b'<' if has(&["powsybl.org/schema/iidm", "itesla_project.eu/schema/iidm"]) => {
            Some(Format::Xiidm)
        }
        b'<' if has(&["rdf-syntax-ns"]) && has(&["iec.ch/TC57"]) => Some(Format::Cgmes),
        b'{' if has(&["\"network\""]) && has(&["\"caseid\"", "\"ibus\""]) => Some(Format::Rawx),
        b'#' if ucte::is_ucte(head) => Some(Format::Ucte),
        _ => None,
    }
}

/// Reads one file that is already decoded.
pub(crate) fn read_text(format: Format, text: &str) -> Result<NetworkBuilder, Fault> {
    match format {
        Format::Xiidm => xiidm::read(text),
        Format::Ucte => ucte::read(text),
        Format::Rawx => rawx::read(text),

        Format::Cgmes => {
            let lone = Member { name: String::new(), text: text.into() };
            cgmes::read("", &[lone])
                .map_err(|error| Fault { line: error.line(), cause: error.cause().into() })
        }
        _ => Err(Fault::new(format!("a {format} network is a folder or a zip, not a single file"))),
    }
}

/// Reads a zip that is not a workbook.
pub(crate) fn read_zip(
    name: &str,
    bytes: &[u8],
    format: Option<Format>,
) -> Result<(Format, NetworkBuilder), ReadError> {
    read_members(name, bundle::zip(name, bytes)?, format)
}

pub(crate) fn read_folder(
    path: &Path,
    format: Option<Format>,
) -> Result<(Format, NetworkBuilder), ReadError> {
    read_members(&path.display().to_string(), bundle::folder(path)?, format)
}

fn read_members(
    name: &str,
    mut members: Vec<Member>,
    forced: Option<Format>,
) -> Result<(Format, NetworkBuilder), ReadError> {
    // Beside a model there may be any other file, so only a lone one can be in a format of our own.
    let lone = members.len() == 1;
    let format_of = |member: &Member| match member.file_name() {
        "buses.csv" => Some(Format::Pypsa),
        _ if lone => Format::recognise(&member.text),
        _ => recognise(&member.text),
    };
    let mut found: Vec<(Format, usize)> =
        members.iter().zip(0..).filter_map(|(member, at)| Some((format_of(member)?, at))).collect();
    found.retain(|&(format, _)| forced.is_none_or(|forced| forced == format));
    let Some(&(format, first)) = found.first() else {
        let wanted = match forced {
            Some(_) => "file of the format that was asked for",
            None => "CGMES, XIIDM, UCTE or RAWX file, and no PyPSA buses.csv",
        };
        return Err(ReadError::new(name, None, format!("it holds no {wanted}")));
    };
    if let Some(&(_, other)) =
        found[1..].iter().find(|other| other.0 != format || format != Format::Cgmes)
    {
        let [a, b] = [first, other].map(|at| &members[at].name);
        let cause = format!("it holds more than one network: {a} and {b}");
        return Err(ReadError::new(name, None, cause));
    }
    let builder = match format {
        Format::Pypsa => pypsa::read(&members[first], &members)?,
        Format::Cgmes => {
            // A profile that is cut off before its namespaces must not go unnoticed.
            for member in members.iter().filter(|member| member.name.ends_with(".xml")) {
                if format_of(member).is_none() {
                    xml::scan(&member.text, |_| Ok(())).map_err(|fault| member.error(fault))?;
                }
            }
            members.retain(|member| format_of(member) == Some(Format::Cgmes));
            // Each operator's archive may bring its own copy of the boundary set.
            let mut seen = rustc_hash::FxHashSet::default();
            let new: Vec<bool> = members.iter().map(|member| seen.insert(&member.text)).collect();
            let mut new = new.into_iter();
            members.retain(|_| new.next() == Some(true));
            cgmes::read(name, &members)?
        }
        _ => format.read_text(&members[first].text).map_err(|fault| members[first].error(fault))?,
    };
    Ok((format, builder))
}
