//! From a question's options to its answer.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use pmuplace_observability::Pmu;
use pmuplace_report::Report;
use pmuplace_topology::Network;

use crate::options::{self, Inputs, Networks, Question, Settings};
use crate::reporting::required;
use crate::results::forms::{self, Forms, Least};
use crate::study::verdict_given;
use crate::{Device, Error, Fault, Study, tables};

/// The most time that a page's coverage curve gets when `--curve` did not ask for one.
const SKETCH: Duration = Duration::from_secs(10);

/// A question whose files are all read.
pub struct Job<'a> {
    question: &'a Question,
    study: Study<'a>,
    time_limit: Duration,
    /// Those that `check` is given.
    pmus: Vec<Pmu>,
}

/// What a job came to. Requirements that conflict are an answer too.
pub struct Answer<'a> {
    question: &'a Question,
    study: Study<'a>,
    result: Box<dyn Forms + 'a>,
    conflict: Option<String>,
    /// Those that the work itself gave.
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
        let asked = question.requirements().map(|asked| asked.study(main, others, inputs));
        let study =
            asked.transpose()?.unwrap_or_else(|| Study::new(main)).time_limit(settings.time_limit);
        let (mut study, mut pmus) =
            (settings.threads.into_iter().fold(study, Study::threads), Vec::new());
        match question {
            Question::Solve(args) => {
                study = args.solver.apply(study, &mut inputs.warnings)?;
                study.maximize_redundancy = args.maximize_redundancy;
            }
            Question::Check(args) => {
                study = if args.numerical { study.numerical() } else { study };
                pmus = if args.positions {
                    study.pmus_of(
                        &study.model(false)?,
                        &inputs.positions(main, &args.pmus)?,
                        &[],
                    )?
                } else {
                    given_pmus(&study, &args.pmus, inputs)?
                };
            }
            Question::Optima(args) => study.maximize_redundancy = args.maximize_redundancy,
            Question::Plan(args) => study.complete = args.complete,
            Question::Info(_) => {}
        }
        study.tables = inputs.tables.clone();
        Ok(Self { question, study, time_limit: settings.time_limit, pmus })
    }

    /// Changes its study, such as to watch or cancel it.
    #[must_use]
    pub fn adjust(self, change: impl FnOnce(Study<'a>) -> Study<'a>) -> Self {
        Self { study: change(self.study), ..self }
    }

    /// Does the work.
    pub fn run(self) -> Result<Answer<'a>, Fault> {
        let mut files = Vec::new();
        let (result, conflict) = match self.result(&mut files) {
            Err(Error::Infeasible(infeasible)) => {
                let conflict = Some(infeasible.to_string());
                (Box::new(forms::Impossible { network: self.network(), infeasible }) as _, conflict)
            }
            result => (result?, None),
        };
        // An answer may be kept for long, and must not keep an external program running.
        let study = self.study.solver(Box::new(crate::solvers::exact()));
        Ok(Answer { question: self.question, study, result, conflict, files })
    }

    fn network(&self) -> &'a Network {
        self.study.network()
    }

    /// The number of required buses.
    fn required(&self) -> Result<usize, Error> {
        let asked = &self.study.asked;
        let all = asked.observe.is_none() && asked.observe_overrides.is_empty();
        Ok(if all { self.network().bus_count() } else { required(&self.study.model(false)?) })
    }

    fn result(&self, files: &mut Vec<(PathBuf, String)>) -> Result<Box<dyn Forms + 'a>, Error> {
        let (study, network) = (&self.study, self.network());
        Ok(match self.question {
            Question::Solve(args) => {
                let file = args.export_model.as_ref();
                let (placement, model) = study.solve_and_export(file.map(|file| file.dialect))?;
                files.extend(file.map(|file| file.path.clone()).zip(model));
                let explanation =
                    args.explain.then(|| study.explain_placement(&placement)).transpose()?;
                Box::new(forms::Solved {
                    network,
                    required: self.required()?,
                    placement,
                    explanation,
                })
            }
            Question::Check(args) => {
                let (model, pmus) = (study.model_to_check()?, self.pmus.clone());
                let explanation = model.explain(&pmus);
                let check = verdict_given(&model, &pmus, &explanation.errors);
                let least = match args.optimum.then(|| study.solve()) {
                    None => None,
                    Some(Ok(placement)) => Some(Least::Found(Box::new(placement))),
                    Some(Err(Error::Infeasible(_))) => Some(Least::Infeasible),
                    Some(Err(error)) => return Err(error),
                };
                Box::new(forms::Checked { network, pmus, check, explanation, least })
            }
            Question::Optima(args) => {
                let optima = study.optima()?;
                let placements = match args.sample {
                    Some(size) => {
                        optima.sample(args.seed)?.take(size.get()).collect::<Result<_, _>>()
                    }
                    None => optima.iter().take(args.limit).collect(),
                }?;
                Box::new(forms::Listed { network, optima, placements })
            }
            Question::Plan(args) => Box::new(self.plan(args)?),
            Question::Info(_) => Box::new(forms::Described { network }),
        })
    }

    fn plan(&self, args: &options::Plan) -> Result<forms::Planned<'a>, Error> {
        let (limit, began) = (self.time_limit, Instant::now());
        let within = |limit| self.study.clone().time_limit(limit);
        let sketches = !args.curve && args.pictures.report.is_some();
        let share = if args.curve {
            limit / 2
        } else if sketches {
            limit - SKETCH.min(limit / 4)
        } else {
            limit
        };
        let plan =
            args.budget.as_ref().map(|budgets| within(share).plan(&budgets.amounts)).transpose()?;
        let curve = |wanted: bool, most: Duration| match wanted {
            true => within(limit.saturating_sub(began.elapsed()).min(most)).coverage_curve(),
            false => Ok(Vec::new()),
        };
        let sketch = curve(sketches, SKETCH)?;
        let (network, required) = (self.network(), self.required()?);
        Ok(forms::Planned { network, required, plan, curve: curve(args.curve, limit)?, sketch })
    }
}

fn given_pmus(study: &Study, list: &str, inputs: &mut Inputs) -> Result<Vec<Pmu>, Fault> {
    let model = study.model(false)?;
    let (path, has_channels) =
        (list.strip_prefix('@').map(Path::new), study.asked.channels.is_some());
    // A pipe cannot be read a second time, as a list.
    if let Some(path) = path.filter(|path| has_channels || path.is_file() || !path.exists()) {
        let is_partial =
            |it: &Device| it.measures.len() + it.elsewhere.len() < model.far_ends(it.bus).len();
        match tables::read_wiring(inputs.note(path), &model) {
            Ok(devices) if devices.is_empty() => {}
            devices if has_channels => return Ok(study.pmus_of(&model, &[], &devices?)?),
            Ok(devices) if devices.iter().any(is_partial) => inputs.warnings.push(format!("{} says how each device is wired, but without --channels each measures every branch at its bus", path.display())),
            _ => {}
        }
    }
    Ok(study.pmus_of(&model, &inputs.buses(study.network(), "--pmus", list)?, &[])?)
}

impl<'a> Answer<'a> {
    /// For a terminal.
    pub fn text(&self) -> String {
        self.result.text()
    }

    /// As JSON.
    pub fn json(&self) -> String {
        forms::printed(&self.result.json())
    }

    /// As CSV.
    pub fn csv(&self) -> String {
        self.sheet().to_csv()
    }

    /// The table that the CSV holds.
    pub fn sheet(&self) -> pmuplace_output::Sheet {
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

    /// What the user should hear of beside the result.
    pub fn warnings(&self) -> Vec<String> {
        let on_errors = self.result.worst().and_then(|worst| worst.warning(&self.study));
        self.result.warnings().into_iter().chain(on_errors).collect()
    }

    /// Its page and drawing, if it has any.
    pub fn report(&self) -> Result<Option<Report<'a>>, Fault> {
        Ok(self.result.report(&self.study).transpose()?)
    }

    /// The files that the question asked for, each with its content.
    pub fn files(&self) -> Result<Vec<(PathBuf, String)>, Fault> {
        let mut files = self.files.clone();
        if let Some(options::Pictures { report: page, svg, .. }) = self.question.pictures()
            && (page.is_some() || svg.is_some())
            && let Some(report) = self.report()?
        {
            files.extend(page.clone().map(|path| (path, report.html())));
            files.extend(svg.clone().map(|path| (path, report.svg())));
        }
        if let Some(path) = self.question.pictures().and_then(|asked| asked.measurements.clone()) {
            let model = self.study.model(false)?;
            let pmus = self.result.pmus(&self.study, &model).transpose()?;
            files.extend(pmus.map(|pmus| (path, forms::measurements(&model, &pmus).to_csv())));
        }
        Ok(files)
    }
}
