//! Runs one question, from its parsed options to a result that can be rendered.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use pmuplace_observability::Pmu;
use pmuplace_optimiser::Conflict;
use pmuplace_output::Sheet;
use pmuplace_report::Report;
use pmuplace_topology::Network;

use crate::options::{self, Inputs, Networks, Question, Settings, buses_at_positions, study_of};
use crate::provenance::is_rereadable;
use crate::render::{self, LeastCost, Origin, Render, Style};
use crate::study::bill;
use crate::wiring::wiring_to_use;
use crate::{Check, Error, Fault, Provenance, Study};

/// The most time that a page's coverage curve gets when `--curve` did not ask for one.
const PAGE_CURVE_TIME: Duration = Duration::from_secs(10);

/// A question whose files are all read.
pub struct Job<'a> {
    question: &'a Question,
    study: Study<'a>,
    time_limit: Duration,
    /// The PMUs that `check` is given. Empty for other questions.
    pmus: Vec<Pmu>,
    streams: bool,
    provenance: Provenance,
}

/// The result of a job. Infeasibility is a result too, not an error.
pub struct JobResult<'a> {
    question: &'a Question,
    study: Study<'a>,
    result: Box<dyn Render + 'a>,
    conflict: Option<String>,
    /// The files that were produced while solving, such as an exported model.
    files: Vec<(PathBuf, String)>,
}

impl<'a> Job<'a> {
    /// Reads the question's tables and lists.
    pub fn new(
        question: &'a Question,
        settings: &Settings,
        Networks { main, others }: &'a Networks,
        inputs: &mut Inputs,
    ) -> Result<Self, Fault> {
        let mut study = match question.requirements() {
            Some(spec) => study_of(spec, main, others, inputs)?,
            None => Study::new(main),
        };
        study = study.time_limit(settings.time_limit);
        if let Some(threads) = settings.threads {
            study = study.threads(threads);
        }
        let mut pmus = Vec::new();
        match question {
            Question::Solve(args) => {
                study = args.solver.apply(study, &mut inputs.warnings)?;
                study.maximize_redundancy = args.maximize_redundancy;
            }
            Question::Check(args) => {
                study.numerical = args.numerical;
                pmus = given_pmus(&study, args, inputs)?;
            }
            Question::Optima(args) => study.maximize_redundancy = args.maximize_redundancy,
            Question::Plan(args) => study.complete = args.complete,
            Question::Info(_) => {}
        }
        study.tables = inputs.tables.clone();
        Ok(Self {
            question,
            study,
            time_limit: settings.time_limit,
            pmus,
            streams: false,
            provenance: Provenance::default(),
        })
    }

    /// Changes its study, such as to watch or cancel it.
    #[must_use]
    pub fn adjust(self, change: impl FnOnce(Study<'a>) -> Study<'a>) -> Self {
        Self { study: change(self.study), ..self }
    }

    /// Leaves a long list to be found while it is [written](JobResult::write), which is then done once.
    #[must_use]
    pub fn streaming(self) -> Self {
        Self { streams: true, ..self }
    }

    /// Has its JSON record how it was made.
    #[must_use]
    pub fn recording(self, provenance: Provenance) -> Self {
        Self { provenance, ..self }
    }

    /// Answers the question.
    pub fn run(self) -> Result<JobResult<'a>, Fault> {
        let began = Instant::now();
        let mut files = Vec::new();
        let (result, conflict) = match self.result(&mut files) {
            Err(Error::Infeasible(infeasible)) => {
                let conflict = Some(infeasible.to_string());
                let mut conflicts = self.within_time_left(began).conflicts()?;
                if conflicts.iter().all(|conflict| conflict.cause.bus != infeasible.bus) {
                    conflicts.push(Conflict { branch: None, cause: infeasible.clone() });
                }
                let result = render::InfeasibleResult {
                    network: self.network(),
                    origin: self.origin(),
                    infeasible,
                    conflicts,
                };
                (Box::new(result) as Box<dyn Render + 'a>, conflict)
            }
            result => (result?, None),
        };
        // An answer may be kept for long, and must not keep an external program running.
        let study = self.study.solver(Box::new(crate::solvers::exact()));
        Ok(JobResult { question: self.question, study, result, conflict, files })
    }

    fn network(&self) -> &'a Network {
        self.study.network()
    }

    fn origin(&self) -> Origin {
        Origin {
            provenance: self.provenance.clone(),
            error_assumptions: self.study.spec.error_assumptions(),
        }
    }

    /// The study, with what is left of a time limit that began then.
    fn within_time_left(&self, began: Instant) -> Study<'a> {
        self.study.clone().time_limit(self.time_limit.saturating_sub(began.elapsed()))
    }

    /// The number of required buses.
    fn required(&self) -> Result<usize, Error> {
        // This avoids building another model, which is slow on a large network.
        if self.study.spec.target.requires_every_bus() {
            return Ok(self.network().bus_count());
        }
        Ok(self.study.model(false)?.required_count())
    }

    fn result(&self, files: &mut Vec<(PathBuf, String)>) -> Result<Box<dyn Render + 'a>, Error> {
        let study = &self.study;
        let network = self.network();
        let origin = self.origin();
        let began = Instant::now();
        Ok(match self.question {
            Question::Solve(args) => {
                let file = args.export_model.as_ref();
                // The prices get half of the time, and whatever the solve leaves.
                let own_time = if args.prices { self.time_limit / 2 } else { self.time_limit };
                let (placement, model) = study
                    .clone()
                    .time_limit(own_time)
                    .solve_and_export(file.map(|file| file.dialect))?;
                if let Some(file) = file
                    && let Some(model) = model
                {
                    files.push((file.path.clone(), model));
                }
                let explanation =
                    if args.explain { Some(study.explain_placement(&placement)?) } else { None };
                let prices = args
                    .prices
                    .then(|| self.within_time_left(began).prices(&placement))
                    .transpose()?;
                Box::new(render::SolveResult {
                    network,
                    origin,
                    prices,
                    required: self.required()?,
                    placement,
                    explanation,
                })
            }
            Question::Check(args) => {
                let model = study.model_to_check()?;
                let pmus = self.pmus.clone();
                let explanation = model.explain(&pmus);
                let check = Check::new(&model, &pmus, &explanation.errors);
                let for_roles = if args.optimum { self.time_limit / 2 } else { self.time_limit };
                let roles =
                    study.clone().time_limit(for_roles).roles(&model, &pmus, &check, &explanation);
                let least_cost = if args.optimum {
                    match self.within_time_left(began).solve() {
                        Ok(placement) => Some(LeastCost::Found(Box::new(placement))),
                        Err(Error::Infeasible(_)) => Some(LeastCost::Infeasible),
                        Err(error) => return Err(error),
                    }
                } else {
                    None
                };
                Box::new(render::CheckResult {
                    network,
                    origin,
                    roles,
                    pmus,
                    check,
                    explanation,
                    least_cost,
                })
            }
            Question::Optima(args) => {
                let result = render::OptimaResult::new(network, study.optima()?, args)?;
                Box::new(if self.streams { result } else { result.listed_now()? })
            }
            Question::Plan(args) => Box::new(self.plan(args)?),
            Question::Info(_) => Box::new(render::InfoResult { network }),
        })
    }

    /// The plan and the curve share the time limit.
    fn plan(&self, args: &options::Plan) -> Result<render::PlanResult<'a>, Error> {
        let began = Instant::now();
        let limit = self.time_limit;
        let within = |limit| self.study.clone().time_limit(limit);
        let needs_page_curve = !args.curve && args.extra_outputs.report.is_some();
        let kept_for_curve = if args.curve {
            limit / 2
        } else if needs_page_curve {
            PAGE_CURVE_TIME.min(limit / 4)
        } else {
            Duration::ZERO
        };
        let plan = match &args.budget {
            Some(budgets) => Some(within(limit - kept_for_curve).plan(&budgets.amounts)?),
            None => None,
        };
        let left = limit.saturating_sub(began.elapsed());
        let mut curve = Vec::new();
        let mut page_curve = Vec::new();
        if args.curve {
            curve = within(left).coverage_curve()?;
        } else if needs_page_curve {
            page_curve = within(left.min(PAGE_CURVE_TIME)).coverage_curve()?;
        }
        if let Some(plan) = &plan {
            for point in curve.iter_mut().chain(&mut page_curve) {
                point.improve_by(plan)?;
            }
        }
        Ok(render::PlanResult {
            network: self.network(),
            origin: self.origin(),
            required: self.required()?,
            plan,
            curve,
            page_curve,
        })
    }
}

/// The PMUs that `--pmus` gives, with their wiring if channels are limited.
fn given_pmus(
    study: &Study,
    args: &options::Check,
    inputs: &mut Inputs,
) -> Result<Vec<Pmu>, Fault> {
    let model = study.model(false)?;
    if args.positions {
        let buses = buses_at_positions(inputs, study.network(), &args.pmus)?;
        return Ok(study.pmus_of(&model, &buses, &[])?);
    }
    let has_channels = study.spec.sites.is_wired();
    if let Some(path) = args.pmus.strip_prefix('@').map(Path::new)
        && (has_channels || is_rereadable(path))
    {
        let devices = wiring_to_use(inputs.add_table(path), &model, &mut inputs.warnings)?;
        if !devices.is_empty() {
            return Ok(study.pmus_of(&model, &[], &devices)?);
        }
    }
    let buses = inputs.buses(study.network(), "--pmus", &args.pmus)?;
    Ok(study.pmus_of(&model, &buses, &[])?)
}

impl<'a> JobResult<'a> {
    /// As text for a terminal.
    pub fn text(&self) -> String {
        self.result.text()
    }

    /// As JSON.
    pub fn json(&self) -> String {
        self.result.json()
    }

    /// As CSV.
    pub fn csv(&self) -> String {
        self.sheet().to_csv()
    }

    /// Writes it in one of those forms.
    pub fn write(&self, style: Style, out: &mut dyn io::Write) -> io::Result<()> {
        self.result.write(style, out)
    }

    /// Whether writing it goes on with the search, so that its time limit and cancellation still apply.
    pub fn is_streamed(&self) -> bool {
        self.result.is_streamed()
    }

    /// The table that the CSV holds.
    pub fn sheet(&self) -> Sheet {
        self.result.sheet()
    }

    /// Whether the requirements are met.
    pub fn holds(&self) -> bool {
        self.result.holds()
    }

    /// Why no placement can meet them, if none can.
    pub fn conflict(&self) -> Option<&str> {
        self.conflict.as_deref()
    }

    /// The warnings to show with the result.
    pub fn warnings(&self) -> Vec<String> {
        self.result.warnings(&self.study)
    }

    /// Its page and drawing, if it has any.
    pub fn report(&self) -> Result<Option<Report<'a>>, Fault> {
        Ok(self.result.report(&self.study).transpose()?)
    }

    /// The files that the question asked for, each with its content.
    pub fn files(&self) -> Result<Vec<(PathBuf, String)>, Fault> {
        let mut files = self.files.clone();
        let Some(wanted) = self.question.extra_outputs() else { return Ok(files) };
        if (wanted.report.is_some() || wanted.svg.is_some())
            && let Some(report) = self.report()?
        {
            if let Some(path) = &wanted.report {
                files.push((path.clone(), report.html()));
            }
            if let Some(path) = &wanted.svg {
                files.push((path.clone(), report.svg()));
            }
        }
        if let Some(path) = &wanted.measurements {
            files.extend(self.measurements()?.map(|sheet| (path.clone(), sheet.to_csv())));
        }
        if let Some(path) = &wanted.bill {
            files.extend(self.bill()?.map(|sheet| (path.clone(), sheet.to_csv())));
        }
        Ok(files)
    }

    /// The measurement set at the end, if it is about one placement.
    pub fn measurements(&self) -> Result<Option<Sheet>, Fault> {
        let model = self.study.model(false)?;
        let stages = self.result.stages(&self.study, &model)?;
        Ok(stages.last().map(|pmus| render::measurement_set(&model, pmus)))
    }

    /// The bill of materials, if it is about one placement.
    pub fn bill(&self) -> Result<Option<Sheet>, Fault> {
        let model = self.study.model(false)?;
        let stages = self.result.stages(&self.study, &model)?;
        Ok((!stages.is_empty()).then(|| bill(&model, &stages)))
    }
}
