//! Tests of the cloud as a whole.

mod audit;
mod declared;
mod invariants;
mod mechanisms;
mod orphans;
mod placement;

use super::Parameters;
use super::world::{DAY, World};
use crate::space::Scenario;
use crate::study::{Overrides, Study, StudyFile};
use std::sync::LazyLock;

static STUDY: LazyLock<Study> =
    LazyLock::new(|| Study::resolve(&StudyFile::default(), &Overrides::default(), 1).unwrap());

/// A cloud in which nothing fails, is lost or is resized unless a test makes it so.
const CALM: &str = "MaxIntersiteLossRate=0 MinIntersiteLossRate=0 IntrasiteLossRate=0 AvgUserRequestTimeout=3600 \
    AvgTimeToClusterCommunicationCut=1e12 AvgTimeToSiteCommunicationCut=1e12 AvgTimeToRackCommunicationCut=1e12 \
    AvgTimeToNodeFailure=1e12 AvgTimeToNodeHang=1e12 AvgTimeToCoreFailure=1e12 AvgTimeToMemoryFailure=1e12 \
    AvgTimeToDiskFailure=1e12 AvgTimeToVMCrash=1e12 ProbabilityImageNotFound=0 ProbabilityVMBootFailure=0 \
    ProbabilityVMStopFailure=0 AvgTimeBetweenCloudSizeChanges=1e12 AvgTimeBetweenClusterSizeChanges=1e12 \
    AvgTimeBetweenVMAdditions=1e12 AvgTimeBetweenVMRemovals=1e12 HoldingTimeVariation=0 MaxPendingRequests=1000 \
    LargeRequestShare=0 NodesPerCluster=400 AdministratorActive=0";

/// One user, who holds VMs for six hours and is not followed by another.
const ONE_USER: &str = "Users=1 AvgUserReturnDelay=1e12";

fn changed(scenario: &Scenario, settings: &str) -> Scenario {
    STUDY.changed_scenario(scenario, &settings.split_whitespace().map(String::from).collect::<Vec<_>>()).unwrap()
}

/// The nominal scenario under each layer of `NAME=VALUE` settings in turn.
fn scenario(layers: &[&str]) -> Scenario {
    layers.iter().fold(STUDY.nominal_scenario().unwrap(), |scenario, layer| changed(&scenario, layer))
}

fn simulate(scenario: &Scenario, seed: u32) -> crate::models::Outcome {
    STUDY.simulate(&crate::run::Job::new(scenario.clone(), seed))
}

pub(super) fn world(layers: &[&str]) -> World {
    World::new(Parameters::of(&scenario(layers)).unwrap(), 1)
}

impl World {
    /// Runs to this hour of the simulation, and checks the books.
    fn at_hour(&mut self, hour: f64) -> &mut World {
        assert!(self.run_until(hour * 3600.0));
        audit::check(self);
        self
    }

    fn at_end(&mut self) -> &mut World {
        self.at_hour(self.p.days * DAY / 3600.0)
    }

    pub(super) fn metric(&self, name: &str) -> f64 {
        self.metrics()[super::metrics::declared().iter().position(|metric| metric.name == name).unwrap()]
    }

    fn running_vms(&self) -> u64 {
        self.leases.values().map(|lease| u64::from(lease.vms())).sum()
    }
}
