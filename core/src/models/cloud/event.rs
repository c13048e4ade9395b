//! Everything that can happen in the cloud.

use super::controller::{Answer, RequestId};
use super::hardware::Resources;
use super::lease::LeaseId;
use super::node::Fault;
use super::termination::Attempt;

/// Users, clusters and nodes go by their index. An `epoch` tells an event that something has
/// changed since it was scheduled, and that it no longer applies.
#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    // Users who want VMs.
    UserArrives {
        user: u32,
    },
    UserAsks {
        user: u32,
    },
    AnswerArrives {
        user: u32,
        answer: Answer,
    },
    RequestTimesOut {
        user: u32,
        request: u32,
    },
    UserChecksBoot {
        user: u32,
        lease: LeaseId,
        checks: u32,
    },

    // Users who hold them.
    UserChecksStatus {
        user: u32,
        epoch: u32,
    },
    UserAddsVms {
        user: u32,
        epoch: u32,
    },
    UserRemovesVms {
        user: u32,
        epoch: u32,
    },
    HoldingEnds {
        user: u32,
        epoch: u32,
    },
    UserRepeatsTermination {
        user: u32,
        lease: LeaseId,
        retries: u32,
        delivered: bool,
    },

    // The cloud controller.
    RequestArrives(RequestId),
    CloudTerminates(LeaseId, Attempt),
    UnclaimedVmsAreDue(LeaseId),
    OrphansAreDue(LeaseId),
    RelocationRound {
        cluster: u32,
        epoch: u32,
        until: f64,
    },
    CloudChecksCopy {
        source: LeaseId,
        copy: LeaseId,
        retries: u32,
    },

    // Cluster controllers.
    LaunchArrives(RequestId),
    ClusterTerminates(LeaseId, Attempt),
    StoppedVmsArePurged,
    ClustersSurveyNodes,
    ClustersPurgeShadows,

    // The administrator.
    AdministratorStopsVms,
    CloudIsResized,
    ClusterGraceEnds {
        cluster: u32,
        epoch: u32,
    },
    ClusterIsResized {
        cluster: u32,
    },
    NodeGraceEnds {
        cluster: u32,
        epoch: u32,
    },

    // Nodes and their VMs.
    FaultStrikes(Fault),
    NodesAnswerAgain {
        cluster: u32,
        first: u32,
        count: u32,
    },
    PartIsRepaired {
        cluster: u32,
        node: u32,
        part: Resources,
    },
    VmsFailToBoot {
        lease: LeaseId,
        count: u32,
    },
    VmUsageChanges(LeaseId),
    VmCrashes {
        lease: LeaseId,
        among: u32,
    },

    // The network.
    SiteIsCut,
    ClusterIsCut,

    /// The hourly reading of utilisation.
    Probe,
}
