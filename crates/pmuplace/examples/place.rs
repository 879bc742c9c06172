//! From a file to a placement. Run it from the root of the checkout.

use pmuplace::{Contingency, Network, Study};

fn main() -> Result<(), pmuplace::Error> {
    let network = Network::read("data/ieee118.m")?;
    let study = Study::new(&network).detect_zero_injection().survive(Contingency::PmuLoss);
    let placement = study.solve()?;
    println!("{}: PMUs at {:?}", placement.status, network.ids(&placement.pmus));
    Ok(())
}
