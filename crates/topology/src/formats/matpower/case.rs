//! What the tables of a case mean.

use pmuplace_input::Fault;
use rustc_hash::FxHashMap;

use super::table::{Kind, Role, Row, Table};
use crate::network::Injection;
use crate::{Bus, BusKey, Impedance, NetworkBuilder};

/// The fields of a case that placement reads.
#[derive(Clone, Debug, Default)]
pub(super) struct Case {
    pub(super) tables: FxHashMap<Kind, Table>,
    pub(super) names: Vec<String>,
    pub(super) base_mva: Option<f64>,
    /// The lines of code that changed injections or impedances in ways that we cannot follow.
    pub(super) spoiled: Vec<(Role, usize)>,
}

impl Case {
    pub(super) fn describe(self) -> Result<NetworkBuilder, Fault> {
        let table = |kind, name: &str| {
            self.tables.get(&kind).ok_or_else(|| {
                Fault::new(format!(
                    "there is no {name} table (mpc.{name}): the file is cut short, or is not a \
                     MATPOWER case"
                ))
            })
        };
        let mut builder = NetworkBuilder::new();
        let mut keys = Keys::default();
        self.buses(table(Kind::Bus, "bus")?, &mut builder, &mut keys)?;
        self.branches(table(Kind::Branch, "branch")?, &mut builder, &keys)?;
        self.injections(&mut builder, &keys)?;
        for row in self.rows(Kind::Switch) {
            let [a, b] = [keys.find(&row, 1)?, keys.find(&row, 2)?];
            if row.required(5, "the state")? == 1.0 && row.or(7, "the status", 1.0)? == 1.0 {
                builder.closed_switch(a, b);
            }
        }
        for &(role, line) in &self.spoiled {
            builder.injections_unknown |= role == Role::Injection;
            let what = if role == Role::Injection { "injections" } else { "impedances" };
            let message = format!("the code at line {line} is not run, so {what} are unknown");
            builder.notes.warn(&message);
        }
        Ok(builder)
    }

    fn rows(&self, kind: Kind) -> impl Iterator<Item = Row<'_>> {
        self.tables.get(&kind).into_iter().flat_map(Table::rows)
    }

    fn buses(
        &self,
        table: &Table,
        builder: &mut NetworkBuilder,
        keys: &mut Keys,
    ) -> Result<(), Fault> {
        let base = self.base_mva.filter(|&base| base > 0.0).unwrap_or(100.0);
        let names = if self.names.len() == table.len() { &self.names[..] } else { &[] };
        builder.injections_unknown |= table.columns() < 4;
        builder.reserve(table.len());

        for (at, row) in table.rows().enumerate() {
            let number = bus_number(&row, 1)?;
            let mut bus = Bus::new(number.to_string());
            let kind = row.or(2, "the bus type", 1.0)?;
            if row.or(3, "the load", 0.0)? != 0.0 || row.or(4, "the load", 0.0)? != 0.0 {
                bus.inject(Injection::Load);
            }
            bus.shunt = [5, 6].map(|column| row.optional(column).unwrap_or(0.0) / base);
            bus.area = row.optional(7).map(|area| (area as i64).to_string());
            bus.kv = row.optional(10).filter(|&kv| kv > 0.0);
            bus.name = names.get(at).map(|name| name.trim().to_owned()).filter(|n| !n.is_empty());
            let key = builder.bus(bus).map_err(|error| row.fault(error))?;
            keys.insert(number, key);
            if kind == 4.0 {
                builder.take_out_of_service(key);
            }
        }
        Ok(())
    }

    fn branches(
        &self,
        table: &Table,
        builder: &mut NetworkBuilder,
        keys: &Keys,
    ) -> Result<(), Fault> {
        let modelled = self.spoiled.iter().all(|spoiled| spoiled.0 != Role::Impedance);
        if (1..11).contains(&table.columns()) {
            builder.notes.warn("the branch table has no status column, so all are in service");
        }
        for row in table.rows() {
            let ends = [keys.find(&row, 1)?, keys.find(&row, 2)?];
            let [b, ratio, shift] = [5, 9, 10].map(|column| row.optional(column).unwrap_or(0.0));
            let series = row.optional(3).zip(row.optional(4)).filter(|_| modelled);
            let impedance = series.map(|(r, x)| Impedance::new(r, x).charging(b).tap(ratio, shift));
            let [from_kv, to_kv] = ends.map(|end| builder.get(end).kv);
            let steps = from_kv.zip(to_kv).is_some_and(|(from, to)| from != to);
            let in_service = row.or(11, "the status", 1.0)? != 0.0;
            builder.branch(ends, ratio != 0.0 || shift != 0.0 || steps, impedance, in_service);
        }
        Ok(())
    }

    fn injections(&self, builder: &mut NetworkBuilder, keys: &Keys) -> Result<(), Fault> {
        builder.injections_unknown |= !self.tables.contains_key(&Kind::Generator);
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
                    let bus = keys.find(&row, column)?;
                    if in_service {
                        builder.get_mut(bus).inject(injection);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The buses by number, which spares making an id for each reference.
#[derive(Default)]
struct Keys {
    /// Most numbers are small, and branches name them nearly in order, so an array is far quicker.
    small: Vec<Option<BusKey>>,
    others: FxHashMap<i64, BusKey>,
}

impl Keys {
    const SMALL: std::ops::Range<i64> = 0..1 << 20;

    fn insert(&mut self, number: i64, key: BusKey) {
        if Self::SMALL.contains(&number) {
            self.small.resize(self.small.len().max(number as usize + 1), None);
            self.small[number as usize] = Some(key);
        } else {
            self.others.insert(number, key);
        }
    }
    fn find(&self, row: &Row, column: usize) -> Result<BusKey, Fault> {
        let number = bus_number(row, column)?;
        let unknown = || row.fault(crate::BuildError::UnknownBus(number.to_string()));
        let small = usize::try_from(number).ok().and_then(|at| *self.small.get(at)?);
        small.or_else(|| self.others.get(&number).copied()).ok_or_else(unknown)
    }
}

fn bus_number(row: &Row, column: usize) -> Result<i64, Fault> {
    let number = row.required(column, "the bus number")?;
    if number as i64 as f64 != number || number.abs() > 9e15 {
        return Err(row.fault(format!("the bus number {number} is not a whole number in range")));
    }
    Ok(number as i64)
}
