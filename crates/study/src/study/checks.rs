//! The verdict on given PMUs, and the reasons for it.

use pmuplace_observability::{Explanation, Model, Pmu, Role, invalid};
use pmuplace_topology::BusIndex;

use super::Study;
use crate::{Check, Device, Error, Placement};

impl<'a> Study<'a> {
    /// Finds out whether PMUs at these buses, with the installed ones, meet the requirements. With
    /// limited channels, each must have enough of them for its whole bus.
    pub fn check(&self, pmus: &[BusIndex]) -> Result<Check, Error> {
        let model = self.model_to_check()?;
        Ok(check_with_errors(&model, &self.pmus_of(&model, pmus, &[])?))
    }

    /// Like [`check`](Self::check), for devices with a given wiring.
    pub fn check_devices(&self, devices: &[Device]) -> Result<Check, Error> {
        let model = self.model_to_check()?;
        Ok(check_with_errors(&model, &Device::pmus(&model, devices)?))
    }

    /// Says why each bus is observed, and which PMUs are critical, as [`check`](Self::check) sees it.
    pub fn explain(&self, pmus: &[BusIndex]) -> Result<Explanation, Error> {
        let model = self.model_to_check()?;
        Ok(model.explain(&self.pmus_of(&model, pmus, &[])?))
    }

    /// Explains a placement that this study gave, with its wiring if channels are limited.
    pub fn explain_placement(&self, placement: &Placement) -> Result<Explanation, Error> {
        let model = self.model(true)?;
        Ok(model.explain(&self.pmus_of(&model, &placement.pmus, &placement.devices)?))
    }

    /// The role of each PMU. There are none if the check fails, since no PMU can then be spared.
    pub(crate) fn roles(
        &self,
        model: &Model,
        pmus: &[Pmu],
        check: &Check,
        explanation: &Explanation,
    ) -> Vec<Role> {
        if check.holds() { model.roles(pmus, explanation, &self.start_clock()) } else { Vec::new() }
    }

    /// The model for a check, which tests the rank of the equations only on request.
    pub(crate) fn model_to_check(&self) -> Result<Model<'a>, Error> {
        if self.numerical && !self.network.has_impedances() && !self.network.branches().is_empty() {
            let name = self.network.name();
            let reason = format!(
                "--numerical: {name} does not give every impedance, so there is no rank to test"
            );
            return Err(invalid(reason).into());
        }
        self.model(self.numerical)
    }

    /// The PMUs that the checker takes: the devices if there are any, and else one at each bus.
    pub(crate) fn pmus_of(
        &self,
        model: &Model,
        buses: &[BusIndex],
        devices: &[Device],
    ) -> Result<Vec<Pmu>, Error> {
        model.validate_buses(buses)?;
        if !devices.is_empty() {
            return Ok(Device::pmus(model, devices)?);
        }
        if !self.spec.sites.is_wired() {
            return Ok(model.pmus_on_all_branches(buses));
        }
        let devices = buses.iter().map(|&bus| Device::unwired(model, bus));
        Ok(Device::pmus(model, &devices.collect::<Result<Vec<_>, _>>()?)?)
    }
}

fn check_with_errors(model: &Model, pmus: &[Pmu]) -> Check {
    Check::new(model, pmus, &model.errors(pmus).unwrap_or_default())
}
