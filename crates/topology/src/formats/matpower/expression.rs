//! Scalar arithmetic in MATLAB's syntax, and the names that MATPOWER gives to columns.

const MAX_DEPTH: usize = 32;

/// Gives the value of a variable or, with arguments, of a table cell.
pub(super) type Lookup<'a> = &'a dyn Fn(&str, &[f64]) -> Option<f64>;

/// The value of `code`, or `None` if it is anything but scalar arithmetic on known names.
pub(super) fn evaluate(code: &str, lookup: Lookup) -> Option<f64> {
    if let Ok(number) = code.parse() {
        return Some(number);
    }
    let mut parser = Parser { rest: code, lookup, depth: 0 };
    parser.sum().filter(|_| parser.rest.trim().is_empty())
}

/// The value of factors such as `/ 1e3 * pf`, applied to 1.
pub(super) fn evaluate_factors(code: &str, lookup: Lookup) -> Option<f64> {
    let mut parser = Parser { rest: code, lookup, depth: 0 };
    parser.factors(1.0).filter(|_| parser.rest.trim().is_empty())
}

struct Parser<'a> {
    rest: &'a str,
    lookup: Lookup<'a>,
    depth: usize,
}

impl Parser<'_> {
    fn eat(&mut self, symbol: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<f64> {
        let mut value = self.product()?;
        loop {
            if self.eat("+") {
                value += self.product()?;
            } else if self.eat("-") {
                value -= self.product()?;
            } else {
                return Some(value);
            }
        }
    }

    fn product(&mut self) -> Option<f64> {
        let first = self.power()?;
        self.factors(first)
    }

    fn factors(&mut self, mut value: f64) -> Option<f64> {
        loop {
            if self.eat("*") || self.eat(".*") {
                value *= self.power()?;
            } else if self.eat("/") || self.eat("./") {
                value /= self.power()?;
            } else {
                return Some(value);
            }
        }
    }

    fn sign(&mut self) -> f64 {
        let mut sign = 1.0;
        loop {
            if self.eat("-") {
                sign = -sign;
            } else if !self.eat("+") {
                return sign;
            }
        }
    }

    fn power(&mut self) -> Option<f64> {
        let sign = self.sign();
        let mut value = self.atom()?;
        while self.eat("^") || self.eat(".^") {
            value = value.powf(self.sign() * self.atom()?);
        }
        Some(sign * value)
    }

    /// The values up to the `)` that matches a `(` just eaten.
    fn arguments(&mut self) -> Option<Vec<f64>> {
        self.depth += 1;
        let mut values = Vec::new();
        while self.depth <= MAX_DEPTH && (values.is_empty() || self.eat(",")) {
            values.push(self.sum()?);
        }
        self.depth -= 1;
        self.eat(")").then_some(values)
    }

    fn atom(&mut self) -> Option<f64> {
        if self.eat("(") {
            return self.arguments().filter(|values| values.len() == 1).map(|values| values[0]);
        }
        let bytes = self.rest.as_bytes();
        let numeric = !bytes.first()?.is_ascii_alphabetic();
        let length = (0..bytes.len()).take_while(|&at| {
            let exponent = numeric && at > 0 && b"eEdD".contains(&bytes[at - 1]);
            bytes[at].is_ascii_alphanumeric()
                || b"._".contains(&bytes[at])
                || exponent && b"+-".contains(&bytes[at])
        });
        let (word, rest) = self.rest.split_at(length.count());
        self.rest = rest;
        if numeric {
            return word.replace(['d', 'D'], "e").parse().ok();
        }
        let arguments = if self.eat("(") { self.arguments()? } else { Vec::new() };
        (self.lookup)(word, &arguments).or_else(|| built_in(word, &arguments))
    }
}

fn built_in(name: &str, arguments: &[f64]) -> Option<f64> {
    Some(match (name, arguments) {
        ("pi", []) => std::f64::consts::PI,
        ("Inf" | "inf", []) => f64::INFINITY,
        ("true", []) => 1.0,
        ("false", []) => 0.0,
        ("sqrt", [x]) => x.sqrt(),
        ("abs", [x]) => x.abs(),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("acos", [x]) => x.acos(),
        (_, []) => constant(name)?,
        _ => return None,
    })
}

/// The constants of MATPOWER's `idx_bus`, `idx_gen` and `idx_brch`: each list counts from 1.
fn constant(name: &str) -> Option<f64> {
    const LISTS: [&str; 4] = [
        "PQ PV REF NONE",
        "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX \
         RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF MU_PMAX MU_PMIN MU_QMAX MU_QMIN",
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX PF QF PT QT \
         MU_SF MU_ST MU_ANGMIN MU_ANGMAX",
    ];
    let at = LISTS.iter().find_map(|list| list.split(' ').position(|known| known == name))?;
    Some(at as f64 + 1.0)
}
