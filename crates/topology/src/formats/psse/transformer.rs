//! Two- and three-winding transformers.

use num_complex::Complex64;
use pmuplace_input::Fault;
use pmuplace_network::model::{BASE_MVA, Model, Turns, no_load, short_circuit, star_leg};
use pmuplace_network::{BusKey, NetworkBuilder};

use super::branch::begin_element;
use super::correction::Corrections;
use super::record::Record;
use super::sections::Raw;
use super::substation::Cut;

/// The status that takes out each winding alone.
const WINDING_OUT: [u32; 3] = [4, 2, 3];

/// `lines` are the header, the impedances, and one line for each winding.
pub(super) fn read(
    lines: &[Record],
    raw: &Raw,
    corrections: &Corrections,
    cut: &Cut,
    builder: &mut NetworkBuilder,
) -> Result<(), Fault> {
    let (header, windings) = (&lines[0], &lines[2..]);
    let buses = (1..=windings.len())
        .map(|field| header.bus(field, builder))
        .collect::<Result<Vec<BusKey>, _>>()?;
    let status = header.code(12, "the status", 1, 0..=4)?;
    let cut = cut.ends(header, buses.len(), 4);
    let live = |at: usize| !cut[at] && status != 0 && status != WINDING_OUT[at];
    let data = Transformer {
        header,
        impedances: &lines[1],
        windings,
        kv: buses.iter().map(|&bus| builder.get(bus).kv).collect(),
        base_mva: raw.base_mva,
        corrections,
    };
    begin_element(builder, "transformer", &buses, header.circuit(4));
    if let [from, to] = buses[..] {
        builder.modelled_branch([from, to], true, data.two_winding(), live(0) && live(1));
    } else {
        let windings = (0..3).filter(|&at| live(at)).map(|at| (buses[at], data.leg(at)));
        builder.modelled_windings(&windings.collect::<Vec<_>>());
        if !(0..3).any(live) {
            let place = format!("line {}", header.line);
            builder.notes.item("transformers dropped as out of service", place);
        }
    }
    builder.name_circuit(header.circuit(4));
    Ok(())
}

struct Transformer<'a> {
    header: &'a Record<'a>,
    impedances: &'a Record<'a>,
    windings: &'a [Record<'a>],
    /// The nominal voltage of each winding's bus.
    kv: Vec<Option<f64>>,
    base_mva: f64,
    corrections: &'a Corrections,
}

impl Transformer<'_> {
    fn two_winding(&self) -> Option<Model> {
        let series = self.pair(0)? * self.correction(0)?;
        let model =
            Model::series(series).behind([self.turns(0)?, Turns::ratio(self.turns(1)?.ratio)]);
        Some(model.with_shunts([self.magnetising()?, Complex64::ZERO]))
    }

    /// One winding of three, to the star point.
    fn leg(&self, at: usize) -> Option<Model> {
        // With a ZCOD of 1, the tables correct the impedances between buses and not the legs.
        let series = if self.header.optional(22) == Some(1.0) {
            let pair = |at| Some(self.pair(at)? * self.correction(at)?);
            star_leg([pair(0)?, pair(1)?, pair(2)?], at)
        } else {
            star_leg([self.pair(0)?, self.pair(1)?, self.pair(2)?], at) * self.correction(at)?
        };
        let shunt = if at == 0 { self.magnetising()? } else { Complex64::ZERO };
        let model = Model::series(series).behind([self.turns(at)?, Turns::NOMINAL]);
        Some(model.with_shunts([shunt, Complex64::ZERO]))
    }

    /// CW, CZ or CM. Some writers put 0 for the default.
    fn units(&self, field: usize) -> u32 {
        (self.header.or_zero(field) as u32).max(1)
    }

    /// The MVA base of the impedance from one winding to the next.
    fn own_base(&self, pair: usize) -> f64 {
        self.impedances.optional(3 * pair + 3).filter(|&base| base > 0.0).unwrap_or(self.base_mva)
    }

    /// The impedance from one winding to the next, in the units of CZ.
    fn pair(&self, pair: usize) -> Option<Complex64> {
        let [r, x] = [1, 2].map(|field| self.impedances.optional(3 * pair + field));
        let (r, x, own_base) = (r.unwrap_or(0.0), x?, self.own_base(pair));
        match self.units(6) {
            1 => Some(Complex64::new(r, x) * (BASE_MVA / self.base_mva)),
            2 => Some(Complex64::new(r, x) * (BASE_MVA / own_base)),
            // The load loss in watts, and the size of the impedance.
            3 => Some(short_circuit(x, r / 1e6 / own_base) * (BASE_MVA / own_base)),
            _ => None,
        }
    }

    fn correction(&self, winding: usize) -> Option<Complex64> {
        Some(self.corrections.of_winding(&self.windings[winding], self.turns(winding)?))
    }

    /// A winding's own nominal voltage, if it has one.
    fn nominal_kv(&self, winding: usize) -> Option<f64> {
        self.windings[winding].optional(2).filter(|&kv| kv > 0.0)
    }

    /// A winding's nominal voltage over its bus's.
    fn rated(&self, winding: usize) -> f64 {
        self.nominal_kv(winding).zip(self.kv[winding]).map_or(1.0, |(own, bus)| own / bus)
    }

    /// A winding's ratio, in the units of CW, and its shift.
    fn turns(&self, winding: usize) -> Option<Turns> {
        let line = &self.windings[winding];
        let given = line.optional(1).filter(|&ratio| ratio != 0.0);
        let ratio = match self.units(5) {
            1 => given.unwrap_or(1.0),
            2 => {
                let base = self.kv[winding].or(self.nominal_kv(winding));
                given.zip(base).map_or(1.0, |(kv, base)| kv / base)
            }
            3 => given.unwrap_or(1.0) * self.rated(winding),
            _ => return None,
        };
        Some(Turns { ratio, shift: line.or_zero(3) })
    }

    /// The admittance to ground at the first winding's bus, in the units of CM.
    fn magnetising(&self) -> Option<Complex64> {
        let [first, second] = [8, 9].map(|field| self.header.or_zero(field));
        match self.units(7) {
            1 => Some(Complex64::new(first, second) * (self.base_mva / BASE_MVA)),
            // The no-load loss in watts, and the exciting current, at the winding's voltage.
            2 => {
                let mva = no_load(second * self.own_base(0), first / 1e6);
                Some(mva / BASE_MVA / self.rated(0).powi(2))
            }
            _ => None,
        }
    }
}
