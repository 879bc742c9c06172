//! Formats that are recognised but not read, and the way from each to one that is.

use pmuplace_input::{Fault, Table};

const FROM_PYPSA: &str = "if it is a PyPSA network, use network.export_to_csv_folder()";
const UNPACK: &str = "unpack it first";
const AS_RAW: &str = "save the case as PSS/E RAW";

/// The first bytes, the name and the advice.
const BINARY: [(&[u8], &str, &str); 17] = [
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook", "save it as xlsx or CSV"),
    (b"\x1f\x8b", "a gzip file", UNPACK),
    (b"BZh91AY", "a bzip2 file", UNPACK),
    (b"\xfd7zXZ", "an xz file", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"CDF\x01", "NetCDF", FROM_PYPSA),
    (b"CDF\x02", "NetCDF", FROM_PYPSA),
    (b"CDF\x05", "NetCDF", FROM_PYPSA),
    (b"\x89HDF\r\n", "HDF5 or NetCDF", FROM_PYPSA),
    (
        b"SQLite format 3",
        "an SQLite database",
        "if it is a pandapower net, use pandapower.to_json()",
    ),
    (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt()"),
    (b"PAR1\x15", "a Parquet table", "save it as CSV"),
    (b"FuP_pHyS", "a PSS/E saved case", AS_RAW),
    (b"Binary IIDM", "binary IIDM", "export it from PowSyBl as XIIDM"),
    (b"%PDF-", "a PDF document", "copy its table of branches into a CSV file"),
    (b"\x89PNG", "a picture", "list the branches in a CSV file"),
];

/// How a text gives itself away. Case and the spaces around a line are ignored.
enum Sign {
    /// A line begins with one of these.
    Line(&'static [&'static str]),
    /// The text holds all of these.
    All(&'static [&'static str]),
}

const TEXT: [(Sign, &str, &str); 15] = [
    (
        Sign::Line(&["bus.con ", "bus.con=", "line.con ", "line.con="]),
        "a PSAT data file",
        "convert it with PSAT's psat2ieee, to the IEEE Common Data Format",
    ),
    (
        Sign::Line(&[
            "new circuit.",
            "new line.",
            "new linecode.",
            "new transformer.",
            "new load.",
            "new object=",
            "new \"",
            "redirect ",
        ]),
        "an OpenDSS script",
        "export the buses of its lines and transformers, without their phases, as a CSV file of from,to",
    ),
    (
        Sign::Line(&[
            "ppc = {",
            "ppc={",
            "ppc[\"bus\"]",
            "ppc['bus']",
            "ppc[\"branch\"]",
            "ppc['branch']",
        ]),
        PYPOWER,
        FROM_PYPOWER,
    ),
    (Sign::All(&["def ", "basemva", "array(", "return basemva, bus"]), PYPOWER, FROM_PYPOWER),
    (Sign::Line(&["$$general", "$$elm", "$$sta"]), DGS, FROM_DGS),
    (Sign::All(&["<dgs", "elmterm"]), DGS, FROM_DGS),
    (
        Sign::All(&["\"f_bus\"", "\"t_bus\"", "\"bus_type\""]),
        "PowerModels JSON",
        "write it with PowerModels.export_matpower()",
    ),
    (
        Sign::All(&["\"voltagelevels\"", "\"casedate\""]),
        "JSON IIDM",
        "export it from PowSyBl as XIIDM",
    ),
    (
        Sign::Line(&["data (bus", "data (branch", "bus (number", "bus (busnum", "branch (busnum"]),
        "a PowerWorld auxiliary file",
        AS_RAW,
    ),
    (
        Sign::All(&["\nsolution parameters", "\nbus data", "\nbranch data"]),
        "a PSLF EPC file",
        AS_RAW,
    ),
    (
        Sign::Line(&["module powerflow", "object overhead_line", "object underground_line"]),
        "a GridLAB-D model",
        "list each link's from and to in a CSV file",
    ),
    (Sign::Line(&["*vertices", "*edges", "*arcs"]), "a Pajek network", AS_GRAPHML),
    (
        Sign::Line(&["graph {", "digraph ", "strict graph", "graph g {"]),
        "a Graphviz graph",
        AS_GRAPHML,
    ),
    (Sign::All(&["<gexf"]), "GEXF", AS_GRAPHML),
    (Sign::All(&["\"grid exchange json file\""]), GRIDCAL, FROM_GRIDCAL),
];
const PYPOWER: &str = "PYPOWER source, which is never run";
const FROM_PYPOWER: &str = "write the case with scipy.io.savemat('case.mat', {'mpc': ppc})";
const DGS: &str = "PowerFactory DGS";
const FROM_DGS: &str = "export the project as CGMES or PSS/E RAW";
const AS_GRAPHML: &str = "save it as GraphML or GML";
const GRIDCAL: &str = "a GridCal (VeraGrid) file";
const FROM_GRIDCAL: &str = "export the grid as PSS/E RAW or CGMES";

fn refuse(name: &str, advice: &str) -> Fault {
    Fault::new(format!("unknown format: this is {name}; {advice}"))
}

/// The refusal of a binary file, if it is of a format that we know.
pub(super) fn binary(bytes: &[u8]) -> Option<Fault> {
    let is_pickle = matches!(bytes, [0x80, 2..=5, .., b'.'])
        || bytes.ends_with(b".")
            && [&b"(dp0\n"[..], b"(lp0\n", b"ccopy_reg\n"]
                .iter()
                .any(|start| bytes.starts_with(start));
    let pickle = || {
        refuse(
            "a Python pickle, which is never run",
            "if it is a pandapower net, use pandapower.to_json()",
        )
    };
    let known = BINARY.iter().find(|(magic, ..)| bytes.starts_with(magic));
    known.map(|(_, name, advice)| refuse(name, advice)).or_else(|| is_pickle.then(pickle))
}

/// The refusal of a text, if it is of a format that we know.
pub(super) fn text(text: &str) -> Option<Fault> {
    let mut text = text.to_ascii_lowercase().replace('\t', " ");
    let mut last = '\n';
    text.retain(|next| std::mem::replace(&mut last, next) != ' ' || next != ' ');
    TEXT.iter().find_map(|(sign, name, advice)| {
        let line = match sign {
            Sign::Line(starts) => {
                let opens =
                    |code: &str| starts.iter().any(|start| code.trim_start().starts_with(start));
                let has = |line: &str| {
                    opens(line) || line.starts_with("cl") && line.split(';').any(opens)
                };
                Some(1 + text.lines().position(has)?)
            }
            Sign::All(marks) => marks.iter().all(|mark| text.contains(mark)).then_some(None)?,
        };
        Some(Fault { line, ..refuse(name, advice) })
    })
}

/// The refusal of a folder or a zip that holds a file with this path and text.
pub(super) fn member(path: &str, content: &str) -> Option<Fault> {
    if ["model_data/", ".gridcal/", ".veragrid/"].iter().any(|part| path.contains(part))
        || path.ends_with("/config.json") && content.contains("baseMVA")
    {
        Some(refuse(GRIDCAL, FROM_GRIDCAL))
    } else if path.ends_with(".npy") {
        Some(refuse(
            "a NumPy or SciPy archive",
            "write the matrix with scipy.io.mmwrite() or numpy.savetxt()",
        ))
    } else {
        text(content).map(|fault| Fault::new(fault.cause))
    }
}

/// The refusal of a workbook, if it is of a format that we know.
pub(super) fn workbook(sheets: &[Table]) -> Option<Fault> {
    sheets
        .iter()
        .any(|sheet| sheet.sheet.as_deref() == Some("ElmTerm"))
        .then(|| refuse(DGS, FROM_DGS))
}
