//! What the tables of a case mean.

use pmuplace_input::Fault;
use pmuplace_network::model::BASE_MVA;
use pmuplace_network::{Bus, BusKey, Impedance, Injection, InjectionData, NetworkBuilder};
use rustc_hash::FxHashMap;

use super::stranger::Stranger;
use super::table::{Kind, Role, Row, Table};

/// The fields of a case that placement reads.
#[derive(Clone, Debug, Default)]
pub(super) struct Case {
    pub(super) tables: FxHashMap<Kind, Table>,
    pub(super) names: Vec<String>,
    pub(super) base_mva: Option<f64>,
    pub(super) strangers: Vec<Stranger>,
    /// The lines of code that changed injections, impedances or capacities in ways that we cannot follow.
    pub(super) spoiled: Vec<(Role, usize)>,
}

const NO_CAPACITIES: &str = "code that is not run changes PMAX, so capacities are unknown";
const UNEVEN_ROWS: &str = "these rows are longer or shorter than the others, so a missing cell or a \
    decimal comma may have shifted their columns";

impl Case {
    pub(super) fn describe(mut self) -> Result<NetworkBuilder, Fault> {
        let mut builder = NetworkBuilder::new();
        self.vet_row_lengths(&mut builder)?;
        let branch_count = self.tables.get(&Kind::Branch).map_or(0, Table::len);
        // Each large table goes as soon as it is read, which leaves its memory to the next step.
        let buses = self.take(Kind::Bus, "bus")?;
        builder.reserve(buses.len(), branch_count);
        self.buses(buses, &mut builder)?;
        let branches = self.take(Kind::Branch, "branch")?;
        Stranger::vet(&self.strangers, &branches, &builder)?;
        self.branches(branches, &mut builder)?;
        self.injections(&mut builder)?;
        for row in self.rows(Kind::Switch) {
            let [a, b] = [find(&row, 1, &builder)?, find(&row, 2, &builder)?];
            if row.required(5, "the state")? == 1.0 && row.or(7, "the status", 1.0)? == 1.0 {
                builder.closed_switch(a, b);
            }
        }
        for &(role, line) in &self.spoiled {
            let unknown =
                |what| format!("the code at line {line} is not run, so {what} are unknown");
            match role {
                Role::Injection => {
                    builder.injection_data = InjectionData::Missing;
                    builder.notes.warn(&unknown("injections"));
                }
                // Only the filter `mw` needs them, and it refuses a network that has none.
                Role::Capacity => builder.notes.item(NO_CAPACITIES, format!("line {line}")),
                _ => builder.notes.warn(&unknown("impedances")),
            }
        }
        Ok(builder)
    }

    /// MATLAB refuses rows of unequal length, but other readers take them. A cell that is missing, or
    /// split by a decimal comma, shifts the columns after it.
    fn vet_row_lengths(&self, builder: &mut NetworkBuilder) -> Result<(), Fault> {
        for (kind, table) in Kind::ALL.iter().filter_map(|kind| self.tables.get_key_value(kind)) {
            for row in table.uneven_rows() {
                if *kind == Kind::Branch
                    && let Some(status) =
                        row.optional(11).filter(|status| ![0.0, 1.0].contains(status))
                {
                    return Err(row.fault(format!(
                        "the row is not as long as the others, and its status (column 11) is {status:?}, so its columns have shifted"
                    )));
                }
                builder.notes.warn_of(UNEVEN_ROWS, row.place());
            }
        }
        Ok(())
    }

    fn rows(&self, kind: Kind) -> impl Iterator<Item = Row<'_>> {
        self.tables.get(&kind).into_iter().flat_map(Table::rows)
    }

    fn take(&mut self, kind: Kind, name: &str) -> Result<Table, Fault> {
        self.tables.remove(&kind).ok_or_else(|| {
            Fault::new(format!(
                "there is no {name} table (mpc.{name}): the file is cut short, or is not a \
                 MATPOWER case"
            ))
        })
    }

    fn buses(&mut self, table: Table, builder: &mut NetworkBuilder) -> Result<(), Fault> {
        let names =
            Some(std::mem::take(&mut self.names)).filter(|names| names.len() == table.len());
        let mut names = names.unwrap_or_default().into_iter();
        if table.columns() < 4 || !self.tables.contains_key(&Kind::Generator) {
            builder.injection_data = InjectionData::Missing;
        }
        for row in table.rows() {
            let mut bus = Bus::new(bus_number(&row, 1)?.to_string());
            let kind = row.or(2, "the bus type", 1.0)?;
            if row.or(3, "the load", 0.0)? != 0.0 || row.or(4, "the load", 0.0)? != 0.0 {
                bus.inject(Injection::Load);
            }
            bus.shunt = [5, 6].map(|column| row.optional(column).unwrap_or(0.0) / BASE_MVA);
            bus.area = row.optional(7).map(|area| (area as i64).to_string());
            bus.store_voltage(row.optional(8), row.optional(9));
            bus.kv = row.optional(10).filter(|&kv| kv > 0.0);
            bus.name = names.next().filter(|name| !name.is_empty());
            let key = builder.bus(bus).map_err(|error| row.fault(error))?;
            if kind == 4.0 {
                builder.take_out_of_service(key);
            }
        }
        Ok(())
    }

    fn is_spoiled(&self, role: Role) -> bool {
        self.spoiled.iter().any(|&(spoiled, _)| spoiled == role)
    }

    fn branches(&self, table: Table, builder: &mut NetworkBuilder) -> Result<(), Fault> {
        let rebase = self.base_mva.filter(|&base| base > 0.0).map_or(1.0, |base| BASE_MVA / base);
        let has_series = table.columns() >= 4;
        let modelled = !self.is_spoiled(Role::Impedance);
        if (1..11).contains(&table.columns()) {
            builder.notes.warn("the branch table has no status column, so all are in service");
        }
        for row in table.rows() {
            let ends = [find(&row, 1, builder)?, find(&row, 2, builder)?];
            let [b, ratio, shift] = [5, 9, 10].map(|column| row.optional(column).unwrap_or(0.0));
            let series = row.optional(3).zip(row.optional(4)).filter(|_| modelled);
            if modelled && series.is_none() && has_series {
                builder.notes.item("these branches have no number for r or x", row.place());
            }
            let impedance = series.map(|(r, x)| {
                Impedance::new(r * rebase, x * rebase).charging(b / rebase).tap(ratio, shift)
            });
            let [from_kv, to_kv] = ends.map(|end| builder.get(end).kv);
            let steps = from_kv.zip(to_kv).is_some_and(|(from, to)| from != to);
            let in_service = row.or(11, "the status", 1.0)? != 0.0;
            builder.branch(ends, ratio != 0.0 || shift != 0.0 || steps, impedance, in_service);
        }
        Ok(())
    }

    fn injections(&self, builder: &mut NetworkBuilder) -> Result<(), Fault> {
        let sources: [(Kind, &[usize], usize, Injection); 4] = [
            (Kind::Generator, &[1], 8, Injection::Generation),
            (Kind::DcLine, &[1, 2], 3, Injection::Other),
            (Kind::Converter, &[2], 22, Injection::Other),
            (Kind::Storage, &[1], 17, Injection::Generation),
        ];
        for (kind, terminals, status, injection) in sources {
            for row in self.rows(kind) {
                let in_service = row.or(status, "the status", 1.0)? > 0.0;
                for &column in terminals {
                    builder.inject(find(&row, column, builder)?, injection, in_service);
                }
            }
        }
        let has_capacities = !self.is_spoiled(Role::Capacity);
        for row in self.rows(Kind::Generator).filter(|_| has_capacities) {
            let bus = find(&row, 1, builder)?;
            builder.get_mut(bus).add_capacity(row.optional(9));
        }
        Ok(())
    }
}

#[inline(always)]
fn find(row: &Row, column: usize, builder: &NetworkBuilder) -> Result<BusKey, Fault> {
    builder.find_number(bus_number(row, column)?).map_err(|error| row.fault(error))
}

#[inline(always)]
fn bus_number(row: &Row, column: usize) -> Result<i64, Fault> {
    let number = row.required(column, "the bus number")?;
    if number as i64 as f64 != number || number.abs() > 9e15 {
        return Err(row.fault(format!("the bus number {number:?} is not a whole number in range")));
    }
    Ok(number as i64)
}
