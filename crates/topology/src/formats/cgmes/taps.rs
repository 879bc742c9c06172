//! Ratio and phase tap changers at their present steps, from their tables or their formulas.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::model::{Model, Object, Referrers};

/// What tap changers do to a winding.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    pub(super) ratio: f64,
    pub(super) degrees: f64,
    /// The factors on its resistance, reactance, conductance and susceptance.
    pub(super) r: f64,
    pub(super) x: f64,
    pub(super) g: f64,
    pub(super) b: f64,
}

impl Tap {
    const NEUTRAL: Self = Self { ratio: 1.0, degrees: 0.0, r: 1.0, x: 1.0, g: 1.0, b: 1.0 };
    const UNKNOWN: Self = Self { ratio: f64::NAN, ..Self::NEUTRAL };

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            ratio: self.ratio * other.ratio,
            degrees: self.degrees + other.degrees,
            r: self.r * other.r,
            x: self.x * other.x,
            g: self.g * other.g,
            b: self.b * other.b,
        }
    }
}

pub(super) struct Taps<'a> {
    changers: [Referrers<'a>; 2],
    solved: Referrers<'a>,
    /// By the number of the table, and the step.
    points: FxHashMap<(u32, i64), Object<'a>>,
}

impl<'a> Taps<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let points = (model.pairs("RatioTapChangerTablePoint.RatioTapChangerTable"))
            .chain(model.pairs("PhaseTapChangerTablePoint.PhaseTapChangerTable"))
            .filter_map(|[point, table]| {
                Some(((table.at, point.number("TapChangerTablePoint.step")? as i64), point))
            });
        Self {
            changers: ["RatioTapChanger.TransformerEnd", "PhaseTapChanger.TransformerEnd"]
                .map(|property| model.referrers(property)),
            solved: model.referrers("SvTapStep.TapChanger"),
            points: points.collect(),
        }
    }

    /// `x` is the reactance at the neutral step.
    pub(super) fn of(&self, winding: Object, x: f64) -> Tap {
        let changers = self.changers.iter().flat_map(|changers| changers.of(winding));
        changers.map(|&it| self.tap(it, x).unwrap_or(Tap::UNKNOWN)).fold(Tap::NEUTRAL, Tap::and)
    }

    fn tap(&self, changer: Object, x: f64) -> Option<Tap> {
        let step = (changer.number("TapChanger.step"))
            .or_else(|| self.solved.of(changer).first()?.number("SvTapStep.position"))
            .or_else(|| changer.number("TapChanger.normalStep"))
            .or_else(|| changer.number("TapChanger.neutralStep"))
            .filter(|step| step.is_finite())?;
        let table = (changer.follow("RatioTapChanger.RatioTapChangerTable"))
            .or(changer.follow("PhaseTapChangerTabular.PhaseTapChangerTable"));
        if let Some(&point) = table.and_then(|it| self.points.get(&(it.at, step.round() as i64))) {
            return Some(tabulated(point));
        }
        let turns = turns(changer, step)?;
        let x = reactance(changer, turns.arg(), x).map_or(1.0, |changed| changed / x);
        Some(Tap { ratio: turns.norm(), degrees: turns.arg().to_degrees(), x, ..Tap::NEUTRAL })
    }
}

fn tabulated(point: Object) -> Tap {
    let value = |name| point.number(&format!("TapChangerTablePoint.{name}"));
    let [r, x, g, b] = ["r", "x", "g", "b"].map(|name| 1.0 + value(name).unwrap_or(0.0) / 100.0);
    let degrees = point.number("PhaseTapChangerTablePoint.angle").unwrap_or(0.0);
    Tap { ratio: value("ratio").unwrap_or(1.0), degrees, r, x, g, b }
}

/// The winding's voltage at a step, over its rated voltage.
fn turns(changer: Object, step: f64) -> Option<Complex64> {
    let steps = step - changer.number("TapChanger.neutralStep")?;
    let boost = |property| changer.number(property).map(|percent| steps * percent / 100.0);
    let boost_across = || boost("PhaseTapChangerNonLinear.voltageStepIncrement");
    Some(match changer.class() {
        "RatioTapChanger" => (1.0 + boost("RatioTapChanger.stepVoltageIncrement")?).into(),
        "PhaseTapChangerLinear" => {
            let degrees = changer.number("PhaseTapChangerLinear.stepPhaseShiftIncrement")?;
            Complex64::cis((steps * degrees).to_radians())
        }
        "PhaseTapChangerSymmetrical" => Complex64::cis(2.0 * (boost_across()? / 2.0).atan()),
        "PhaseTapChangerAsymmetrical" => {
            1.0 + Complex64::from_polar(boost_across()?, connection(changer)?)
        }
        _ => return None,
    })
}

/// The angle of the added voltage, in radians.
fn connection(changer: Object) -> Option<f64> {
    changer.number("PhaseTapChangerAsymmetrical.windingConnectionAngle").map(f64::to_radians)
}

/// A phase shifter's reactance at an angle, if it states how that grows towards its largest angle.
fn reactance(changer: Object, angle: f64, neutral: f64) -> Option<f64> {
    let limit = |name| {
        let classes = ["PhaseTapChangerLinear", "PhaseTapChangerNonLinear"];
        let stated = classes.iter().find_map(|class| changer.number(&format!("{class}.{name}")));
        stated.filter(|&x| x > 0.0)
    };
    let (least, most) = (limit("xMin").unwrap_or(neutral), limit("xMax")?);
    let extreme = |end| Some(turns(changer, changer.number(end)?)?.arg());
    let largest = extreme("TapChanger.lowStep")?.max(extreme("TapChanger.highStep")?);
    let growth = |angle: f64| match connection(changer) {
        Some(connection) => angle.tan() / (connection.sin() - angle.tan() * connection.cos()),
        None => (angle / 2.0).sin(),
    };
    let x = least + (most - least) * (growth(angle) / growth(largest)).powi(2);
    (least <= most && neutral != 0.0 && x.is_finite()).then_some(x)
}
