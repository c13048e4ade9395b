//! The data centre, its protocol and its failures.

use crate::models::declare::{Kind, SHARE, choices, fixed, grid, named, numbers, parameters};
use crate::space::Limits::{Choice, Real, Whole};

/// The paper has the mechanism and the nominal value. The searched range is ours.
const PAPER: &str = "paper";
/// The paper has the mechanism, and no figure for it.
const DESCRIBED: &str = "paper, figures assumed";
const OURS: &str = "ours";

const GROUP: Kind = Kind("nodes", Whole(1.0, 1e9));
const SECONDS: Kind = Kind("s", Real(0.0, 1e6));

named!(Protocol { Central = "central", Hierarchical = "hierarchical", Direct = "direct", Transitive = "transitive" });
named!(Shape { Random = "random", Ring = "ring", Lattice = "lattice", SmallWorld = "small-world", ScaleFree = "scale-free" });
named!(Repair { Toggle = "toggle", Container = "container" });

parameters! {
    "Centre" {
        /// Nodes in the data centre.
        nodes: u32 = "Nodes", fixed(1000), 1000, Kind("", Whole(2.0, 1e9)), PAPER;
        /// Other nodes whose aliveness each node follows, or 0 for the square root of Nodes.
        subscriptions: u32 = "Subscriptions", numbers(&[8.0, 16.0, 32.0, 64.0]), 0, Kind("", Whole(0.0, 1e9)), PAPER;
        /// Which nodes those are.
        graph: Shape = "Graph", choices(Shape::NAMES), "random", Kind("", Choice(Shape::NAMES)), OURS;
        /// In a small world, the share of a ring's subscriptions that go to any node instead.
        rewiring: f64 = "Rewiring", numbers(&[0.01, 0.03, 0.1, 0.3]), 0.1, SHARE, OURS;
        /// Simulated time. The paper's runs last 3,600 s.
        duration: u32 = "Duration", fixed(600), 600, Kind("s", Whole(2.0, 1e6)), PAPER;
    }
    "Protocol" {
        /// How a node learns of the others.
        protocol: Protocol = "Protocol", choices(Protocol::NAMES), "direct", Kind("", Choice(Protocol::NAMES)), PAPER;
        /// Mean time between a node's polls. Each gap is uniform from 0.8 to 1.2 times this.
        poll_interval: f64 = "PollInterval", grid(0.5, 2, 0.5), 1, Kind("s", Real(0.01, 600.0)), PAPER;
        /// The oldest that information may be when it is passed on.
        max_age: f64 = "MaxAge", numbers(&[0.25, 0.5, 1.0, 2.0]), 1, SECONDS, PAPER;
        /// Requests that a provider accepts in a second, or 0 for no limit.
        request_limit: u32 = "RequestLimit", numbers(&[0.0, 1000.0, 300.0, 100.0]), 0, Kind("", Whole(0.0, 1e9)), DESCRIBED;
        /// Providers under central, which share the nodes' requests.
        providers: u32 = "Providers", numbers(&[1.0, 2.0, 4.0, 8.0]), 1, Kind("", Whole(1.0, 10_000.0)), DESCRIBED;
        /// Levels of providers under hierarchical, the root included.
        levels: u32 = "Levels", grid(2, 5, 1), 3, Kind("", Whole(1.0, 8.0)), DESCRIBED;
        /// Members under each of those below the root, or 0 for as many as balance the tree.
        fan_out: u32 = "FanOut", numbers(&[0.0, 4.0, 16.0, 64.0]), 0, Kind("", Whole(0.0, 1e9)), DESCRIBED;
        /// Times that a state may be passed on under transitive.
        max_hops: u32 = "MaxHops", grid(1, 4, 1), 3, Kind("", Whole(0.0, 8.0)), OURS;
    }
    "Failures" {
        /// Failures in a minute, as a percentage of the nodes.
        failure_percent_per_minute: f64 = "FailurePercentPerMinute", numbers(&[0.01, 0.1, 0.3, 1.0]), 1, Kind("%", Real(0.0, 1000.0)), PAPER;
        /// Shape of the gamma-distributed gaps between failures. Below 1 they come in bursts.
        gap_shape: f64 = "GapShape", numbers(&[0.25, 1.0, 2.0, 8.0]), 2, Kind("", Real(0.01, 1000.0)), DESCRIBED;
        /// toggle: a failure that picks a dead node repairs it. container: it stays dead until its container is replaced.
        repair: Repair = "Repair", choices(Repair::NAMES), "toggle", Kind("", Choice(Repair::NAMES)), PAPER;
        /// Nodes in a container.
        container_size: u32 = "ContainerSize", numbers(&[50.0, 100.0, 250.0, 500.0]), 250, GROUP, DESCRIBED;
        /// Share of its nodes that must be dead for a container to be replaced.
        replace_at_dead_share: f64 = "ReplaceAtDeadShare", numbers(&[0.05, 0.1, 0.2, 0.4]), 0.2, SHARE, DESCRIBED;
        /// Time that a replacement takes.
        replacement_delay: f64 = "ReplacementDelay", numbers(&[10.0, 30.0, 100.0, 300.0]), 100, SECONDS, DESCRIBED;
        /// Share of the failures that take a node's whole rack with it.
        rack_failure_share: f64 = "RackFailureShare", numbers(&[0.0, 0.01, 0.03, 0.1]), 0, SHARE, OURS;
        /// Nodes in a rack.
        rack_size: u32 = "RackSize", grid(10, 40, 10), 40, GROUP, OURS;
        /// Share of the centre, side by side, that fails at one moment.
        mass_failure_share: f64 = "MassFailureShare", numbers(&[0.0, 0.05, 0.2, 0.5]), 0, SHARE, OURS;
        /// That moment.
        mass_failure_time: f64 = "MassFailureTime", fixed(60), 60, SECONDS, OURS;
    }
}

/// The model's clock counts milliseconds.
pub(super) const SECOND: u32 = 1000;

pub(super) fn ticks(seconds: f64) -> u32 {
    (seconds * f64::from(SECOND)).round() as u32
}

impl Parameters {
    /// Subscriptions of each node.
    pub(super) fn degree(&self) -> u32 {
        let wanted =
            if self.subscriptions == 0 { f64::from(self.nodes).sqrt().round() as u32 } else { self.subscriptions };
        wanted.min(self.nodes - 1)
    }

    pub(super) fn end(&self) -> u32 {
        self.duration * SECOND
    }

    /// The shortest and longest gap between polls.
    pub(super) fn gaps(&self) -> (u32, u32) {
        (ticks(0.8 * self.poll_interval), ticks(1.2 * self.poll_interval))
    }
}
