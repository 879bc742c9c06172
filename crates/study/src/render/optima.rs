//! The result of `optima`. Its placements may be far too many to hold, so they can be streamed.

use std::io;
use std::sync::OnceLock;

use pmuplace_output::{Sheet, counted, csv_lines, grouped, row};
use pmuplace_topology::{BusIndex, Network};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};

use super::json::{self, Amount, Ids};
use super::text::Summary;
use super::{Render, Style};
use crate::{Error, Optima, Status, Study, options};

const COLUMNS: [&str; 2] = ["placement", "bus"];
/// This many placements are listed even if the time is up, since that takes hardly any.
const ALWAYS_LISTED: usize = 10;

type Placements<'a> = Box<dyn Iterator<Item = Result<Vec<BusIndex>, Error>> + 'a>;

pub(crate) struct OptimaResult<'a> {
    network: &'a Network,
    optima: Optima<'a>,
    request: &'a options::Optima,
    /// The placements, unless they are found as they are written.
    listed: Option<Vec<Vec<BusIndex>>>,
    /// How many had been listed, if the search had to stop before all that were asked for.
    cut_short_at: OnceLock<usize>,
}

#[derive(Serialize)]
struct OptimaJson<'a> {
    status: String,
    count: usize,
    cost: Amount,
    /// It is text, since it may have thousands of digits.
    total: Option<String>,
    placements: PlacementsJson<'a>,
    /// It is known only once the placements have been written.
    #[serde(serialize_with = "is_set")]
    cut_short: &'a OnceLock<usize>,
    always: Option<Ids<'a>>,
    never: Option<Ids<'a>>,
}

fn is_set<S: Serializer>(cell: &&OnceLock<usize>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bool(cell.get().is_some())
}

struct PlacementsJson<'a>(&'a OptimaResult<'a>);

impl Serialize for PlacementsJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        for pmus in self.0.placements().map_err(S::Error::custom)? {
            list.serialize_element(&self.0.network.ids(&pmus.map_err(S::Error::custom)?))?;
        }
        list.end()
    }
}

impl<'a> OptimaResult<'a> {
    /// It fails if the request is for a sample that cannot be drawn.
    pub(crate) fn new(
        network: &'a Network,
        optima: Optima<'a>,
        request: &'a options::Optima,
    ) -> Result<Self, Error> {
        let result = Self { network, optima, request, listed: None, cut_short_at: OnceLock::new() };
        drop(result.placements()?);
        Ok(result)
    }

    /// Finds the placements and keeps them, so that it can be written any number of times.
    pub(crate) fn listed_now(self) -> Result<Self, Error> {
        let listed = Some(self.placements()?.collect::<Result<_, _>>()?);
        Ok(Self { listed, ..self })
    }

    fn placements(&self) -> Result<Placements<'_>, Error> {
        if let Some(listed) = &self.listed {
            return Ok(Box::new(listed.iter().cloned().map(Ok)));
        }
        let asked_for: Placements = match self.request.sample {
            Some(size) => Box::new(self.optima.sample(self.request.seed)?.take(size.get())),
            None => Box::new(self.optima.iter().take(self.request.limit)),
        };
        let in_time = asked_for.enumerate().map_while(|(listed, placement)| {
            if listed >= ALWAYS_LISTED && self.optima.should_stop() {
                self.cut_short_at.get_or_init(|| listed);
                return None;
            }
            Some(placement)
        });
        Ok(Box::new(in_time))
    }

    /// Visits each placement with its number.
    fn each(&self, mut visit: impl FnMut(usize, &[BusIndex]) -> io::Result<()>) -> io::Result<()> {
        for (pmus, number) in self.placements().map_err(io::Error::other)?.zip(1..) {
            visit(number, &pmus.map_err(io::Error::other)?)?;
        }
        Ok(())
    }

    fn rows(&self, number: usize, pmus: &[BusIndex]) -> Vec<Vec<String>> {
        pmus.iter().map(|&bus| row![number, self.network.id(bus)]).collect()
    }

    fn headline(&self) -> String {
        let optima = &self.optima;
        let size = format!(
            "{} at cost {}",
            counted(optima.count(), "PMU", "PMUs"),
            grouped(optima.cost())
        );
        match optima.total() {
            Some(total) => format!(
                "{} optimal placement{} of {size}",
                grouped(total),
                if *total == 1_u8.into() { "" } else { "s" }
            ),
            None if optima.status() == Status::Optimal => {
                format!("optimal placements of {size}; their number is out of reach")
            }
            None => format!("placements of {size}, not proved optimal"),
        }
    }

    fn write_text(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let mut summary = Summary::new(self.network, &self.headline());
        summary.buses("In all", &self.optima.always().unwrap_or_default());
        summary.buses("In none", &self.optima.never().unwrap_or_default());
        out.write_all(summary.text.as_bytes())?;
        self.each(|number, pmus| {
            summary.text.clear();
            summary.buses(&format!("Placement {number}"), pmus);
            out.write_all(summary.text.as_bytes())
        })
    }

    fn write_json(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let Self { network, optima, .. } = self;
        let result = OptimaJson {
            status: optima.status().to_string(),
            count: optima.count(),
            cost: Amount(optima.cost()),
            total: optima.total().map(ToString::to_string),
            placements: PlacementsJson(self),
            cut_short: &self.cut_short_at,
            always: optima.always().map(|buses| network.ids(&buses)),
            never: optima.never().map(|buses| network.ids(&buses)),
        };
        json::write(&result, out)
    }

    fn write_csv(&self, out: &mut dyn io::Write) -> io::Result<()> {
        out.write_all(Sheet::new(COLUMNS, []).to_csv().as_bytes())?;
        self.each(|number, pmus| out.write_all(csv_lines(&self.rows(number, pmus)).as_bytes()))
    }

    fn whole(&self, style: Style) -> String {
        let mut bytes = Vec::new();
        self.write(style, &mut bytes).expect("the placements were checked when they were listed");
        String::from_utf8(bytes).expect("a result is text")
    }
}

impl Render for OptimaResult<'_> {
    fn text(&self) -> String {
        self.whole(Style::Table)
    }

    fn json(&self) -> String {
        self.whole(Style::Json)
    }

    fn sheet(&self) -> Sheet {
        let numbered = self.listed.iter().flatten().zip(1..);
        Sheet::new(COLUMNS, numbered.flat_map(|(pmus, number)| self.rows(number, pmus)))
    }

    fn write(&self, style: Style, out: &mut dyn io::Write) -> io::Result<()> {
        match style {
            Style::Table => self.write_text(out),
            Style::Json => self.write_json(out),
            Style::Csv => self.write_csv(out),
        }
    }

    fn is_streamed(&self) -> bool {
        self.listed.is_none()
    }

    fn warnings(&self, _: &Study) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.optima.total().is_none() {
            warnings.push(format!(
                "this study is too wide to count its optima within {} MiB and the time limit, so they are only listed",
                Optima::MEMORY_LIMIT_MIB
            ));
        }
        if let Some(&listed) = self.cut_short_at.get() {
            warnings.push(format!(
                "the time limit or Ctrl-C ended the list after {} placements",
                grouped(listed)
            ));
        }
        warnings
    }
}
