//! The state of one simulation, and the loop that hands each event to its actor.

use super::administrator::Administrator;
use super::cluster::Cluster;
use super::controller::Controller;
use super::event::Event;
use super::lease::{Lease, LeaseId};
use super::metrics::Tally;
use super::network::Network;
use super::node::Faults;
use super::parameters::Parameters;
use super::termination::Stopped;
use super::user::User;
use super::vm::VmBehaviour;
use super::{layout, user};
use crate::sim::EventQueue;
use slotmap::SlotMap;
use std::collections::VecDeque;

pub(super) const HOUR: f64 = 3600.0;
pub(super) const DAY: f64 = 24.0 * HOUR;

pub(super) struct World {
    pub(super) p: Parameters,
    pub(super) queue: EventQueue<Event>,
    pub(super) users: Vec<User>,
    pub(super) controller: Controller,
    /// Every cluster that the cloud can have, whether it is in the cloud now or not.
    pub(super) clusters: Vec<Cluster>,
    pub(super) leases: SlotMap<LeaseId, Lease>,
    /// VMs that await their purge, oldest first.
    pub(super) stopped: VecDeque<Stopped>,
    pub(super) administrator: Administrator,
    pub(super) network: Network,
    pub(super) faults: Faults,
    pub(super) vm_behaviour: VmBehaviour,
    pub(super) tally: Tally,
    /// Over ten times what any scenario in the default ranges needs.
    pub(super) event_bound: u64,
}

impl World {
    pub(super) fn new(p: Parameters, seed: u64) -> World {
        const USUAL_EVENTS_PER_USER_DAY: f64 = 45.0;
        let clusters = layout::build_clusters(&p, seed);
        let nodes = f64::from(p.nodes_per_cluster) * clusters.len() as f64;
        let mut world = World {
            queue: EventQueue::new(f64::from(p.users) * USUAL_EVENTS_PER_USER_DAY / DAY, 12.0 * HOUR),
            users: user::create_users(&p, seed),
            controller: Controller::new(seed),
            leases: SlotMap::with_key(),
            stopped: VecDeque::new(),
            administrator: Administrator::new(&clusters, seed),
            network: Network::new(&p, seed, clusters.len()),
            faults: Faults::new(&p, seed),
            vm_behaviour: VmBehaviour::new(&p, seed),
            tally: Tally::default(),
            event_bound: (1e6 + p.days * (3000.0 * f64::from(p.users) + 10.0 * nodes + 10_000.0)) as u64,
            clusters,
            p,
        };
        world.list_open_clusters();
        world.start_users(seed);
        world.start_clusters();
        world.start_administrator();
        world.start_faults();
        world.start_network();
        world.queue.after(HOUR, Event::Probe);
        world
    }

    /// Runs until `end`, and says whether it got there within the bound on events.
    pub(super) fn run_until(&mut self, end: f64) -> bool {
        while self.tally.events < self.event_bound {
            let Some(event) = self.queue.next_until(end) else { return true };
            self.tally.events += 1;
            self.handle(event);
        }
        false
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::UserArrives { user } => self.user_arrives(user),
            Event::UserAsks { user } => self.user_asks(user),
            Event::AnswerArrives { user, answer } => self.answer_arrives(user, answer),
            Event::RequestTimesOut { user, request } => self.request_times_out(user, request),
            Event::UserChecksBoot { user, lease, checks } => self.user_checks_boot(user, lease, checks),

            Event::UserChecksStatus { user, epoch }
            | Event::UserAddsVms { user, epoch }
            | Event::UserRemovesVms { user, epoch }
            | Event::HoldingEnds { user, epoch }
                if !self.users[user as usize].is_holding_in(epoch) => {}
            Event::UserChecksStatus { user, .. } => self.user_checks_status(user),
            Event::UserAddsVms { user, .. } => self.user_adds_vms(user),
            Event::UserRemovesVms { user, .. } => self.user_removes_vms(user),
            Event::HoldingEnds { user, .. } => self.user_leaves(user),
            Event::UserRepeatsTermination { user, lease, retries, delivered } => {
                self.user_sends_termination(user, lease, retries, delivered);
            }

            Event::RequestArrives(request) => self.request_arrives(request),
            Event::CloudTerminates(lease, attempt) => self.cloud_terminates(lease, attempt),
            Event::UnclaimedVmsAreDue(lease) => self.unclaimed_vms_are_due(lease),
            Event::OrphansAreDue(lease) => self.start_termination(lease),
            Event::RelocationRound { cluster, epoch, until } => self.relocation_round(cluster, epoch, until),
            Event::CloudChecksCopy { source, copy, retries } => self.cloud_checks_copy(source, copy, retries),

            Event::LaunchArrives(request) => self.launch_arrives(request),
            Event::ClusterTerminates(lease, attempt) => self.cluster_terminates(lease, attempt),
            Event::StoppedVmsArePurged => self.purge_stopped_vms(),
            Event::ClustersSurveyNodes => self.clusters_survey_nodes(),
            Event::ClustersPurgeShadows => self.clusters_purge_shadows(),

            Event::AdministratorStopsVms => self.administrator_stops_vms(),
            Event::CloudIsResized => self.resize_cloud(),
            Event::ClusterGraceEnds { cluster, epoch } => self.cluster_grace_ends(cluster, epoch),
            Event::ClusterIsResized { cluster } => self.resize_cluster(cluster),
            Event::NodeGraceEnds { cluster, epoch } => self.node_grace_ends(cluster, epoch),

            Event::FaultStrikes(fault) => self.fault_strikes(fault),
            Event::NodesAnswerAgain { cluster, first, count } => {
                self.clusters[cluster as usize].end_silence(first..first + count)
            }
            Event::PartIsRepaired { cluster, node, part } => self.clusters[cluster as usize].pool.restore(node, part),
            Event::VmsFailToBoot { lease, count } => self.vms_fail_to_boot(lease, count),
            Event::VmUsageChanges(lease) => self.vm_usage_changes(lease),
            Event::VmCrashes { lease, among } => self.vm_crashes(lease, among),

            Event::SiteIsCut => self.site_is_cut(),
            Event::ClusterIsCut => self.cluster_is_cut(),

            Event::Probe => self.probe(),
        }
    }
}
