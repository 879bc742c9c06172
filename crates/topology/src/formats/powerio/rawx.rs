//! PSS/E RAWX. `powerio` converts the impedances. Status and injections come from the tables,
//! since it drops some of them and does not apply the switches in substations.

use pmuplace_input::Fault;
use rustc_hash::FxHashMap;
use serde_json::json;

use super::grid::{End, Grid, Link};
use super::rawx_tables::{Row, Tables, excerpt};
use super::{BASE_MVA, bridge};
use crate::formats::psse::ZERO_IMPEDANCE;
use crate::formats::switchyard::{Switched, Switchyards, Terminal};
use crate::{BuildError, Impedance, NetworkBuilder};

const TRANSFORMER_FIELDS: &str = "ibus jbus kbus cw cz r1_2 x1_2 sbase1_2 r2_3 x2_3 sbase2_3 \
    r3_1 x3_1 sbase3_1 windv1 nomv1 ang1 windv2 nomv2 ang2 windv3 nomv3 ang3";

pub(super) fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let tables = Tables::parse(text)?;
    let mut positions = FxHashMap::default();
    for row in tables.rows("bus") {
        let number = row.whole("ibus", 0)?;
        if number <= 0 {
            return Err(row.fault("a bus needs a number above 0"));
        }
        if positions.insert(number, positions.len()).is_some() {
            return Err(row.fault(BuildError::RepeatedBus(number.to_string())));
        }
    }
    if positions.is_empty() {
        return Err(Fault::new("there is no bus table, or it is empty"));
    }
    let base = tables.rows("caseid").find_map(|row| row.number("sbase")).filter(|&base| base > 0.0);
    let yards = switchyards(&tables)?;
    let case = Case { tables: &tables, positions, yards, base: base.unwrap_or(BASE_MVA) };
    let mut grid = case.branches()?;
    case.buses(&mut grid)?;
    case.devices(&mut grid)?;
    grid.describe()
}

fn switchyards(tables: &Tables) -> Result<Switched, Fault> {
    let mut yards = Switchyards::default();
    let node = |row: &Row, field| Ok::<_, Fault>([row.whole("isub", 0)?, row.whole(field, 0)?]);
    for row in tables.rows("subnode") {
        yards.node(node(&row, "inode")?, row.whole("ibus", 0)?, row.whole("stat", 1)? != 0);
    }
    for row in tables.rows("subswd") {
        let closed = row.whole("stat", 1)? != 0;
        yards
            .switch(node(&row, "inode")?, node(&row, "jnode")?, closed)
            .map_err(|cause| row.fault(cause))?;
    }
    for row in tables.rows("subterm") {
        let [kind, id] = ["type", "eqid"].map(|field| row.text(field).unwrap_or_default());
        let ends = [row.whole("ibus", 0)?, row.whole("jbus", 0)?, row.whole("kbus", 0)?];
        yards
            .attach(node(&row, "inode")?, Terminal::new(&kind, &id, ends), row.line)
            .map_err(|cause| row.fault(cause))?;
    }
    yards.finish()
}

struct Case<'a> {
    tables: &'a Tables,
    positions: FxHashMap<i64, usize>,
    yards: Switched,
    base: f64,
}

impl Case<'_> {
    fn find(&self, row: &Row, field: &str) -> Result<usize, Fault> {
        let number = row.whole(field, 0)?.abs();
        let unknown = || row.fault(BuildError::UnknownBus(number.to_string()));
        self.positions.get(&number).copied().ok_or_else(unknown)
    }

    fn branches(&self) -> Result<Grid, Fault> {
        // In the order of the grid's links: lines, then two windings, then three.
        let mut records = Vec::new();
        for table in ["acline", "transformer"] {
            for row in self.tables.rows(table) {
                let buses = [row.whole("ibus", 0)?, row.whole("jbus", 0)?, row.whole("kbus", 0)?];
                let fields = &["ibus", "jbus", "kbus"][..2 + usize::from(buses[2] != 0)];
                let nodes = fields.iter().map(|field| self.find(&row, field));
                let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
                records.push((row, table == "transformer", buses, nodes));
            }
        }
        records.sort_by_key(|record| record.3.len());

        let table = |name, fields| excerpt(self.tables.rows(name), fields);
        let plain = json!({ "network": {
            "caseid": { "fields": ["sbase", "rev"], "data": [self.base, 35] },
            "bus": table("bus", "ibus baskv"),
            "acline": table("acline", "ibus jbus rpu xpu bpu"),
            "transformer": table("transformer", TRANSFORMER_FIELDS),
        }});
        let network = bridge::text("psse-rawx", &plain.to_string());
        let mut grid = Grid::new(&network.map_err(|fault| Fault::new(fault.cause))?)?;
        if grid.links.len() != records.len() || grid.nodes.len() != self.positions.len() {
            return Err(Fault::new("some buses or branches could not be read"));
        }
        for (link, (row, transformer, buses, nodes)) in grid.links.iter_mut().zip(records) {
            if !link.ends.iter().map(|end| end.node).eq(nodes.iter().copied()) {
                return Err(row.fault("this branch could not be read"));
            }
            let (status, three) = (row.whole("stat", 1)?, nodes.len() == 3);
            link.transformer = transformer;
            link.id = buses[..nodes.len()].iter().map(i64::to_string).collect::<Vec<_>>().join("-");
            for (at, end) in link.ends.iter_mut().enumerate() {
                let terminal = Terminal::end(&row.text("ckt").unwrap_or_default(), buses, at);
                let out = status == 0 || (three && status == [4, 2, 3][at]);
                end.live = !out && !self.yards.cut.contains(&terminal);
            }
        }
        for row in self.tables.rows("sysswd") {
            let ends = [self.find(&row, "ibus")?, self.find(&row, "jbus")?];
            let live = row.whole("stat", 1)? != 0;
            match row.number("xpu").filter(|x| x.abs() > ZERO_IMPEDANCE) {
                Some(x) => {
                    let ends = ends.map(|node| End {
                        node,
                        live,
                        impedance: Some(Impedance::new(0.0, x)),
                    });
                    grid.links.push(Link {
                        id: String::new(),
                        transformer: false,
                        ends: ends.into(),
                    });
                }
                None => grid.closed_switches.extend(live.then_some(ends)),
            }
        }
        for ends in self.yards.joined.iter().filter(|ends| ends[0] != ends[1]) {
            if let [Some(&a), Some(&b)] = ends.map(|bus| self.positions.get(&bus)) {
                grid.closed_switches.push([a, b]);
            }
        }
        Ok(grid)
    }

    fn buses(&self, grid: &mut Grid) -> Result<(), Fault> {
        for (node, row) in grid.nodes.iter_mut().zip(self.tables.rows("bus")) {
            node.bus.id = row.whole("ibus", 0)?.to_string();
            node.bus.name = row.text("name");
            node.bus.area = row.text("area");
            node.dead = row.whole("ide", 1)? == 4;
        }
        let stations: FxHashMap<_, _> =
            self.tables.rows("sub").map(|row| (row.text("isub"), row)).collect();
        let mut namesakes = FxHashMap::<String, usize>::default();
        for name in self.tables.rows("sub").filter_map(|row| row.text("name")) {
            *namesakes.entry(name).or_default() += 1;
        }
        for row in self.tables.rows("subnode") {
            let bus = &mut grid.nodes[self.find(&row, "ibus")?].bus;
            let station = stations.get(&row.text("isub"));
            let name = station.and_then(|row| row.text("name")).filter(|name| namesakes[name] == 1);
            bus.substation = name.or_else(|| row.text("isub"));
            let place = station.and_then(|row| Some([row.number("long")?, row.number("lati")?]));
            bus.coordinates = place.filter(|&place| place != [0.0, 0.0]);
        }
        Ok(())
    }

    fn devices(&self, grid: &mut Grid) -> Result<(), Fault> {
        let single = [
            ("load", 'L', "loadid"),
            ("generator", 'M', "machid"),
            ("indmach", 'I', "imid"),
            ("fixshunt", 'F', "shntid"),
            ("swshunt", 'S', "shntid"),
        ];
        for (table, kind, id) in single {
            for row in self.tables.rows(table) {
                let bus = &mut grid.nodes[self.find(&row, "ibus")?].bus;
                let terminal = Terminal::new(
                    &kind.to_string(),
                    &row.text(id).unwrap_or_default(),
                    [row.whole("ibus", 0)?, 0, 0],
                );
                if row.whole("stat", 1)? <= 0 || self.yards.cut.contains(&terminal) {
                    continue;
                }
                let value = |field| row.number(field).unwrap_or(0.0);
                let any = |fields: &[&'static str]| fields.iter().any(|field| value(field) != 0.0);
                match kind {
                    'L' => {
                        bus.injects |= any(&["pl", "ql", "ip", "iq", "yp", "yq"])
                            || (any(&["dgenm"]) && any(&["dgenp", "dgenq"]));
                    }
                    'F' | 'S' => {
                        bus.shunt[0] += value("gl") / self.base;
                        bus.shunt[1] += (value("bl") + value("binit")) / self.base;
                    }
                    _ => bus.injects = true,
                }
            }
        }

        let mut inject = |row: &Row, field, live: bool| -> Result<(), Fault> {
            if row.whole(field, 0)? != 0 {
                grid.nodes[self.find(row, field)?].bus.injects |= live;
            }
            Ok(())
        };
        let double = [
            ("twotermdc", "mdc", 0, ["ipr", "ipi"]),
            ("vscdc", "mdc", 1, ["ibus1", "ibus2"]),
            ("facts", "mode", 1, ["ibus", "jbus"]),
            ("gne", "stat", 1, ["bus1", "bus2"]),
        ];
        for (table, status, default, ends) in double {
            for row in self.tables.rows(table) {
                for (end, converter) in ends.into_iter().zip(["type1", "type2"]) {
                    let live = row.whole(status, default)? != 0 && row.whole(converter, 1)? != 0;
                    inject(&row, end, live)?;
                }
            }
        }
        let mut modes = FxHashMap::default();
        for row in self.tables.rows("ntermdc") {
            modes.insert(row.text("name"), row.whole("mdc", 0)?);
        }
        for row in self.tables.rows("ntermdcconv") {
            inject(&row, "ib", modes.get(&row.text("name")) != Some(&0))?;
        }
        Ok(())
    }
}
