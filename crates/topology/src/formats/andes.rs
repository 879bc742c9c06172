//! Workbooks of ANDES: a sheet for each model, with the device's id in `idx` and its status in `u`.

use num_complex::Complex64;
use pmuplace_input::{ReadError, Row, Table};
use pmuplace_network::model::{BASE_MVA, Model, Turns};
use pmuplace_network::{Bus, BusKey, Injection, NetworkBuilder};

use super::Parser;
use super::tabular::clean;

pub(super) const PARSERS: &[Parser] = &[Parser::Workbook { recognise, read }];

/// The rated voltage of a bus or a device that states none.
const DEFAULT_KV: f64 = 110.0;
/// Models that stand at a bus and inject nothing: they measure, control, or act only in a simulation.
const PASSIVE: [&str; 10] =
    ["BusFreq", "FreqDiv", "BusROCOF", "PMU", "PLL", "Fault", "ACE", "Area", "DGPRCT", "Shunt"];
/// Columns by which a dynamic model names the static one, or the machine, that it refines.
const REFINED: [&str; 6] = ["gen", "pq", "syn", "avr", "reg", "dev"];

/// One row of a sheet.
struct Device<'a> {
    sheet: &'a Table,
    row: &'a Row,
}

fn model(sheet: &Table) -> &str {
    sheet.sheet.as_deref().unwrap_or("")
}

fn column(sheet: &Table, name: &str) -> Option<usize> {
    sheet.rows.first()?.cells.iter().take(200).position(|heading| heading == name)
}

fn devices(sheet: &Table) -> impl Iterator<Item = Device<'_>> {
    sheet.rows.iter().skip(1).map(move |row| Device { sheet, row })
}

fn recognise(sheets: &[Table]) -> bool {
    let has = |name: &str, columns: &[&str]| {
        sheets.iter().any(|sheet| {
            model(sheet) == name && columns.iter().all(|name| column(sheet, name).is_some())
        })
    };
    has("Bus", &["idx", "Vn"]) && has("Line", &["bus1", "bus2"])
}

fn read(sheets: &[Table]) -> Result<NetworkBuilder, ReadError> {
    let mut builder = NetworkBuilder::new();
    for device in sheets.iter().filter(|sheet| model(sheet) == "Bus").flat_map(devices) {
        let mut bus =
            Bus::new(clean(device.text("idx").ok_or_else(|| device.error("the bus has no idx"))?));
        (bus.name, bus.area) =
            (device.text("name").map(str::to_owned), device.text("area").map(clean));
        bus.kv = Some(device.number("Vn", DEFAULT_KV)?).filter(|&kv| kv > 0.0);
        let key = builder.bus(bus).map_err(|error| device.error(error))?;
        if !device.in_service()? {
            builder.take_out_of_service(key);
        }
    }
    for sheet in sheets.iter().filter(|sheet| model(sheet) != "Bus") {
        let has = |name: &str| column(sheet, name).is_some();
        let is_passive = PASSIVE.iter().any(|name| model(sheet).starts_with(name))
            || REFINED.into_iter().any(has);
        let joins = has("bus2") || has("busa") || super::tabular::lists_branches(sheet);
        for device in devices(sheet) {
            let live = device.in_service()?;
            if matches!(model(sheet), "PV" | "Slack")
                && let Ok(bus) = device.bus("bus", &builder)
            {
                let most = device.number("pmax", f64::NAN).ok();
                builder.get_mut(bus).add_capacity(most.map(|per_unit| per_unit * BASE_MVA));
            }
            match model(sheet) {
                "Line" => line(&device, live, &mut builder)?,
                "Jumper" if live => builder
                    .closed_switch(device.bus("bus1", &builder)?, device.bus("bus2", &builder)?),
                name if !live => {
                    // What is out of service may name a bus that is gone.
                    if let Ok(bus) = device.bus("bus", &builder)
                        && !is_passive
                    {
                        builder.inject(bus, injection_of(name), false);
                    }
                }
                // Its nodes are on the DC side.
                _ if joins && !has("node1") => {
                    return Err(device.error("this sheet may join buses, and is not understood; read the lines alone with --sheet Line"));
                }
                name if name.starts_with("Shunt") => {
                    let bus = device.bus("bus", &builder)?;
                    let scale = device.impedance_base("Vn", builder.get(bus))?;
                    builder.add_shunt(
                        bus,
                        [device.number("g", 0.0)? / scale, device.number("b", 0.0)? / scale],
                    );
                }
                _ if is_passive || !has("bus") => {}
                name => {
                    let draws =
                        device.number("p0", 0.0)? != 0.0 || device.number("q0", 0.0)? != 0.0;
                    let bus = device.bus("bus", &builder)?;
                    builder.inject(bus, injection_of(name), draws || name != "PQ");
                }
            }
        }
    }
    Ok(builder)
}

fn injection_of(model: &str) -> Injection {
    match model {
        "PV" | "Slack" => Injection::Generation,
        _ if model == "PQ" || model.starts_with("Motor") => Injection::Load,
        _ => Injection::Other,
    }
}

fn line(device: &Device, live: bool, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    let ends = [device.bus("bus1", builder)?, device.bus("bus2", builder)?];
    let scale = device.impedance_base("Vn1", builder.get(ends[0]))?;
    let value = |name: &str| device.number(name, 0.0);
    let (tap, shift) = (device.number("tap", 1.0)?, value("phi")?.to_degrees());
    let shunt = |g: &str, b: &str| Ok::<_, ReadError>(Complex64::new(value(g)?, value(b)?) / scale);
    let half = shunt("g", "b")? / 2.0;
    let series = Complex64::new(value("r")?, value("x")?) * scale;
    let model = Model::pi(series, [half + shunt("g1", "b1")?, half + shunt("g2", "b2")?]);
    let model = model.behind([Turns { ratio: tap, shift }, Turns::NOMINAL]);
    let steps = builder.get(ends[0]).kv != builder.get(ends[1]).kv;
    let transformer = value("trans")? != 0.0 || tap != 1.0 || shift != 0.0 || steps;
    builder.begin_element(device.text("idx").map(clean).unwrap_or_default());
    builder.modelled_branch(
        ends,
        transformer,
        Some(model).filter(|_| device.text("x").is_some()),
        live,
    );
    Ok(())
}

impl Device<'_> {
    fn error(&self, cause: impl ToString) -> ReadError {
        self.sheet.error(Some(self.row), cause)
    }

    fn text(&self, name: &str) -> Option<&str> {
        Some(self.row.cell(column(self.sheet, name)?)).filter(|cell| !cell.is_empty())
    }

    fn number(&self, name: &str, default: f64) -> Result<f64, ReadError> {
        match self.text(name) {
            None => Ok(default),
            Some("true") => Ok(1.0),
            Some("false") => Ok(0.0),
            Some(cell) => cell
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .ok_or_else(|| self.error(format!("{name}: '{cell}' is not a number"))),
        }
    }

    fn in_service(&self) -> Result<bool, ReadError> {
        Ok(self.number("u", 1.0)? != 0.0)
    }

    fn bus(&self, name: &str, builder: &NetworkBuilder) -> Result<BusKey, ReadError> {
        let id =
            self.text(name).ok_or_else(|| self.error(format!("the '{name}' cell is empty")))?;
        builder.find(&clean(id)).map_err(|error| self.error(error))
    }

    /// What turns an impedance from the device's own base to the system's. `rated` names its voltage.
    fn impedance_base(&self, rated: &str, bus: &Bus) -> Result<f64, ReadError> {
        let kv = bus.kv.unwrap_or(DEFAULT_KV);
        Ok((self.number(rated, DEFAULT_KV)? / kv).powi(2) * BASE_MVA
            / self.number("Sn", BASE_MVA)?)
    }
}
