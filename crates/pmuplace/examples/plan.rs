//! Costs, fixed sites, a roll-out and its report.

use pmuplace::{Network, Study};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let network = Network::built_in("ieee57").ok_or("no such system")?;
    let study = Study::new(&network)
        .installed(network.select([1, 9])?)
        .forbid(network.select([38])?)
        .costs([(network.lookup("13")?, 2.5)]);
    let plan = study.plan(&[5.0, 10.0, 16.0])?;
    for stage in &plan.stages {
        println!("{:?} bring it to {} buses", network.ids(&stage.added), stage.observed);
    }
    let page = study.report_plan(&plan, &study.coverage_curve()?)?.html();
    println!("The report has {} bytes", page.len());
    Ok(())
}
