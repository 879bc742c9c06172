//! Finds the parser for a file, a zip or a folder, and runs it.

use pmuplace_input::bundle::{self, Member};
use pmuplace_input::{Fault, ReadError, Table, archive, decode};
use pmuplace_network::NetworkBuilder;

use super::options::Options;
use super::parser::{Evidence, Parser};
use super::{Format, foreign, tabular};

type Outcome = Result<(Format, NetworkBuilder), ReadError>;

/// The parsers of the format that was asked for, or of all.
fn parsers(forced: Option<Format>) -> impl Iterator<Item = (Format, &'static Parser)> {
    let allowed = Format::ALL.iter().filter(move |&&format| forced.is_none_or(|f| f == format));
    allowed.flat_map(|&format| format.parsers().iter().map(move |parser| (format, parser)))
}

/// The parser with the strongest claim to a text, among those whose evidence is at least `weakest`.
fn claim(file_name: &str, text: &str, weakest: Evidence) -> Option<(Format, &'static Parser)> {
    let evidence = |parser: &Parser| match parser {
        Parser::Text { evidence, .. } => *evidence,
        Parser::Graph { .. } => Evidence::Keyword,
        _ => Evidence::Signature,
    };
    let mut all: Vec<_> = parsers(None).filter(|(_, parser)| evidence(parser) <= weakest).collect();
    all.sort_by_key(|(_, parser)| evidence(parser));
    all.into_iter().find(|(_, parser)| match parser {
        Parser::Text { recognise, .. } | Parser::Graph { recognise, .. } => recognise(text),
        Parser::Files { recognise, .. } => recognise(file_name, text),
        _ => false,
    })
}

/// Reads the bytes of one file, in the format that they turn out to have.
pub(crate) fn read_bytes(name: &str, bytes: Vec<u8>, options: &Options) -> Outcome {
    // Whoever asks for MATPOWER or a matrix may well have a MAT-file.
    let asked = options
        .format
        .map(|f| if f == Format::Matpower || f.is_layout() { Format::Mat } else { f });
    for (format, parser) in parsers(asked) {
        if let Parser::Binary { recognise, read } = parser
            && (recognise(&bytes) || options.format == Some(format) && format.parsers().len() == 1)
        {
            return Ok((format, read(name, &bytes, options)?));
        }
    }
    if archive::is_zip(&bytes) {
        return if archive::is_workbook(&bytes) {
            read_workbook(name, Table::parse(name, bytes, true)?, options)
        } else {
            read_files(name, bundle::zip(name, &bytes)?, options)
        };
    }
    if let Some(fault) = foreign::binary(&bytes) {
        return Err(fault.in_file(name, ""));
    }
    read_text(Member { name: name.into(), text: decode(bytes) }, options)
}

fn read_workbook(name: &str, sheets: Vec<Table>, options: &Options) -> Outcome {
    let by_hand = options.sheet.is_some() || options.columns.is_some();
    for (format, parser) in parsers(options.format) {
        if let Parser::Workbook { recognise, read } = parser
            && (options.format.is_some() || !by_hand && recognise(&sheets))
        {
            return Ok((format, read(&sheets)?));
        }
    }
    if let Some(fault) = foreign::workbook(&sheets) {
        return Err(fault.in_file(name, ""));
    }
    tabular::read_sheets(name, sheets, options)
}

fn read_text(file: Member, options: &Options) -> Outcome {
    if file.text.trim().is_empty() {
        return Err(file.error(Fault::new("the file is empty")));
    }
    let found = match options.format {
        Some(_) => parsers(options.format)
            .find(|(_, parser)| !matches!(parser, Parser::Binary { .. } | Parser::Workbook { .. })),
        None => claim("", &file.text, Evidence::Statement),
    };
    match found {
        Some((format, Parser::Text { read, .. })) => {
            Ok((format, read(&file.text).map_err(|fault| file.error(fault))?))
        }
        Some((format, Parser::Files { read, .. })) => {
            Ok((format, read(&file.name.clone(), vec![file])?))
        }
        Some((format, Parser::Graph { read, .. })) => Ok((format, read(&file, options)?)),
        _ => match options.format {
            Some(format) if !format.is_layout() => {
                Err(file.error(Fault::new(format!("this is text, and {format} is not"))))
            }
            None if options.columns.is_none()
                && let Some(fault) = foreign::text(&file.text) =>
            {
                Err(file.error(fault))
            }
            _ => tabular::read_text(&file.name, &file.text, options),
        },
    }
}

/// Reads the one network among the files of a folder or a zip.
pub(crate) fn read_files(name: &str, mut files: Vec<Member>, options: &Options) -> Outcome {
    // Beside a model there may be any other file, so only a lone one is taken on weak evidence.
    let weakest = if files.len() == 1 { Evidence::Statement } else { Evidence::Signature };
    let claims = files.iter().enumerate().filter_map(|(at, file)| {
        let (format, parser) = claim(file.file_name(), &file.text, weakest)?;
        options.format.is_none_or(|forced| forced == format).then_some((format, parser, at))
    });
    let claims: Vec<_> = claims.collect();
    let Some(&(format, parser, first)) = claims.first() else {
        if let Some(fault) = files.iter().find_map(|file| foreign::member(&file.name, &file.text)) {
            return Err(fault.in_file(name, ""));
        } else if files.len() == 1 && options.format.is_none_or(Format::is_layout) {
            return read_text(files.swap_remove(0), options).map_err(|error| {
                let cause =
                    format!("it holds no CGMES or other model, and its one file is no table of branches: {error}");
                ReadError::new(name, None, cause.lines().next().unwrap_or_default())
            });
        }
        let wanted = match options.format {
            Some(_) => "file of the format that was asked for",
            None => "CGMES, XIIDM, UCTE or RAWX file, and no PyPSA buses.csv",
        };
        return Err(ReadError::new(name, None, format!("it holds no {wanted}")));
    };
    let together = matches!(parser, Parser::Files { .. });
    if let Some(&(.., other)) = claims[1..].iter().find(|(other, ..)| *other != format || !together)
    {
        return Err(super::parser::two_networks(name, &files[first], &files[other]));
    }
    match parser {
        Parser::Files { read, .. } => Ok((format, read(name, files)?)),
        _ => read_text(
            files.swap_remove(first),
            &Options { format: Some(format), ..options.clone() },
        ),
    }
}
