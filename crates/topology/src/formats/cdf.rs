//! The IEEE Common Data Format: fixed columns, loosely kept.

use pmuplace_input::Fault;
use pmuplace_network::Injection;
use pmuplace_network::model::BASE_MVA;
use pmuplace_network::{Bus, BusKey, Impedance, NetworkBuilder};
use rustc_hash::FxHashSet;

use super::{Evidence, Parser};

/// The columns of the title's MVA base, with one to spare on each side.
const BASE: (usize, usize) = (31, 38);
/// The columns, from 1, of a bus's area, zone, type, voltage, angle, load (2), generation (2), kV,
/// set point, limits (2) and shunt (2).
const BUS: [(usize, usize); 15] = [
    (19, 20),
    (21, 23),
    (25, 26),
    (28, 33),
    (34, 40),
    (41, 49),
    (50, 58),
    (59, 67),
    (68, 75),
    (77, 83),
    (85, 90),
    (91, 98),
    (99, 106),
    (107, 114),
    (115, 122),
];
/// A branch's ends (2), area, zone, circuit, type, R, X, B, ratings (3), control (2), ratio and shift.
const BRANCH: [(usize, usize); 16] = [
    (1, 4),
    (6, 9),
    (11, 12),
    (13, 15),
    (17, 17),
    (19, 19),
    (20, 29),
    (30, 40),
    (41, 50),
    (51, 55),
    (57, 61),
    (63, 67),
    (69, 72),
    (74, 74),
    (77, 82),
    (84, 90),
];

fn opens(line: &str, section: &str) -> bool {
    line.trim_start().get(..section.len()).is_some_and(|start| start.eq_ignore_ascii_case(section))
}

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Keyword, recognise, read }];

fn recognise(text: &str) -> bool {
    text.lines().take(200).any(|line| opens(line, "BUS DATA FOLLOW"))
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let mut builder = NetworkBuilder::new();
    let rebase = BASE_MVA / base_mva(text).unwrap_or(BASE_MVA);
    section(text, "BUS DATA FOLLOW", "bus", |line| bus(line, rebase, &mut builder))?;
    let mut named = FxHashSet::default();
    section(text, "BRANCH DATA FOLLOW", "branch", |line| {
        let (ends, circuit) = branch(line, rebase, &mut builder)?;
        // The original files call every circuit 1, or 0. Those count in file order instead.
        if circuit != "0" && named.insert((ends, circuit.clone())) {
            builder.name_circuit(&circuit);
        }
        Ok(())
    })?;
    Ok(builder)
}

/// From the title line: in its columns or, if an editor has shifted those, the first decimal.
fn base_mva(text: &str) -> Option<f64> {
    let above = text.lines().take_while(|line| !opens(line, "BUS DATA FOLLOW"));
    let title = above.filter(|line| !line.trim().is_empty()).last()?;
    let chars: Vec<char> = title.chars().collect();
    let base = |field: &str| number(field).filter(|&base| base > 0.0 && field.contains('.'));
    let dated = title.split_whitespace().next()?.contains('/');
    base(&columns(&chars, BASE))
        .or_else(|| title.split_whitespace().find_map(base).filter(|_| dated))
}

/// Reads the records of a section. Its stated item count is often wrong, so only its end counts.
fn section(
    text: &str,
    heading: &str,
    what: &str,
    mut record: impl FnMut(&str) -> Result<(), String>,
) -> Result<(), Fault> {
    let mut lines = text.lines().zip(1..).skip_while(|line| !opens(line.0, heading));
    let cut_short = |cause: &str| {
        Fault::at(text.lines().count(), format!("the file is cut short: the {what} data {cause}"))
    };
    lines.next().ok_or_else(|| cut_short("is missing"))?;
    if let Some((_, again)) = lines.clone().find(|line| opens(line.0, heading)) {
        let cause = format!("this is a second section of {what} data; keep one case in a file");
        return Err(Fault::at(again, cause));
    }
    let ends = |line: &str| {
        ["-9", "BRANCH DATA", "LOSS ZONE", "INTERCHANGE", "TIE LINE", "END OF DATA"]
            .iter()
            .any(|end| opens(line, end))
    };
    let count = lines
        .clone()
        .position(|line| ends(line.0))
        .ok_or_else(|| cut_short("has no closing -999"))?;
    let mut records = lines.take(count).filter(|line| !line.0.trim().is_empty());
    records.try_for_each(|(line, number)| record(line).map_err(|cause| Fault::at(number, cause)))
}

fn columns(line: &[char], (first, last): (usize, usize)) -> String {
    String::from_iter(line.iter().take(last).skip(first - 1)).trim().to_owned()
}

fn number(field: &str) -> Option<f64> {
    if field.is_empty() {
        Some(0.0)
    } else {
        field.parse().ok().filter(|value: &f64| value.is_finite())
    }
}

fn id(field: &str) -> Result<String, String> {
    field
        .parse::<u32>()
        .map(|id| id.to_string())
        .map_err(|_| format!("'{field}' is not a bus number"))
}

/// `rebase` is our MVA base over the file's.
fn bus(line: &str, rebase: f64, builder: &mut NetworkBuilder) -> Result<(), String> {
    let chars: Vec<char> = line.chars().collect();
    // Area, zone, type and voltage: the first fields after the name.
    let begins = |fields: &[String]| {
        let whole = |field: &String| field.bytes().all(|byte| byte.is_ascii_digit());
        fields.len() > 8
            && fields[..3].iter().all(whole)
            && fields[2].len() <= 1
            && fields[3].contains('.')
            && fields[3..5].iter().all(|field| number(field).is_some())
    };
    let mut fields = BUS.map(|span| columns(&chars, span)).to_vec();
    // The format gives column 59 to the load, but the original files give it to the generation.
    if chars.get(57..59).is_some_and(|pair| pair[0] != ' ' && pair[1] != ' ' && pair[1] != '-') {
        (fields[6], fields[7]) = (columns(&chars, (50, 59)), columns(&chars, (60, 67)));
    }
    let (mut first, mut name) = (columns(&chars, (1, 4)), columns(&chars, (6, 17)));
    let blank = |column: usize| chars.get(column - 1) == Some(&' ');
    if !(begins(&fields)
        && blank(5)
        && blank(27)
        && !blank(26)
        && fields[5..9].iter().all(|field| number(field).is_some()))
    {
        // An editor has shifted the columns, so go by the spaces.
        let words: Vec<String> = line.split_whitespace().map(str::to_owned).collect();
        let at = (1..words.len().min(12)).find(|&at| begins(&words[at..]));
        let at = at.ok_or("this is not a bus record: its type, voltage, load and generation are not where they belong")?;
        (first, name, fields) = (words[0].clone(), words[1..at].join(" "), words[at..].to_vec());
    }
    let optional = |at: usize| fields.get(at).and_then(|field| number(field)).unwrap_or(0.0);
    let mut bus = Bus::new(id(&first)?);
    // Types 2 and 3 hold a voltage, so they have a generator even if it makes nothing now.
    if optional(2) >= 2.0 {
        bus.inject(Injection::Generation);
    }
    let kinds = [Injection::Load, Injection::Load, Injection::Generation, Injection::Generation];
    for (field, kind) in fields[5..9].iter().zip(kinds) {
        let faulty = || format!("the load or generation '{field}' is not a number");
        if number(field).ok_or_else(faulty)? != 0.0 {
            bus.inject(kind);
        }
    }
    bus.name = Some(name).filter(|name| !name.is_empty());
    bus.area = Some(fields[0].clone()).filter(|area| !area.is_empty());
    bus.store_voltage(number(&fields[3]), number(&fields[4]));
    bus.kv = Some(optional(9)).filter(|&kv| kv > 0.0);
    bus.shunt = [optional(13) / rebase, optional(14) / rebase];
    builder.bus(bus).map(drop).map_err(|error| error.to_string())
}

/// Gives the ends in order, and the circuit.
fn branch(
    line: &str,
    rebase: f64,
    builder: &mut NetworkBuilder,
) -> Result<([usize; 2], String), String> {
    let chars: Vec<char> = line.chars().collect();
    let aligned = [4, 9].iter().all(|&end| {
        chars.get(end - 1).is_some_and(char::is_ascii_digit)
            && chars.get(end).is_none_or(|&c| c == ' ')
    });
    let mut fields = BRANCH.map(|span| columns(&chars, span)).to_vec();
    if !aligned || fields[..2].iter().any(|field| id(field).is_err()) {
        fields = line.split_whitespace().map(str::to_owned).collect();
    }
    let field = |at: usize| fields.get(at).map_or("", String::as_str);
    let end = |at: usize| builder.find(&id(field(at))?).map_err(|error| error.to_string());
    let ends = [end(0)?, end(1)?];
    let [kind, b, ratio, shift] = [5, 8, 14, 15].map(|at| number(field(at)).unwrap_or(0.0));
    let impedance = number(field(6)).zip(number(field(7))).map(|(r, x)| {
        Impedance::new(r * rebase, x * rebase).charging(b / rebase).tap(ratio, shift)
    });
    builder.branch(ends, kind != 0.0 || ratio != 0.0, impedance, true);
    let [from, to] = ends.map(BusKey::get);
    Ok(([from.min(to), from.max(to)], field(4).to_owned()))
}
