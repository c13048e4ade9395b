//! The 129 searched parameters, grouped as in Table I of Mills et al. 2013, and the two fixed ones.

use super::controller::Criterion;
use super::placement::Heuristic;
use crate::models::declare::{Kind, SHARE, SWITCH, decades, fixed, grid, off_or_on, parameters};
use crate::space::Limits::{Real, Whole};

/// The paper gives the name and the range.
const TABLE_II: &str = "Table II";
/// A figure gives the name and a value or two. The rest of the range is ours.
const FIGURES: &str = "Figures 6 to 9";
const ASSUMED: &str = "assumed";

const COUNT: Kind = Kind("", Whole(0.0, 1e6));
const AT_LEAST_ONE: Kind = Kind("", Whole(1.0, 1e6));
const FACTOR: Kind = Kind("", Real(1.0, 100.0));
const SIX_CHOICES: Kind = Kind("", Whole(0.0, 5.0));

/// The parameters whose numbers only name choices.
pub(super) const NUMBERED_CHOICES: [&str; 5] = [
    "UserTypeArraySelector",
    "ShiftedUserTypeArraySelector",
    "CloudAllocationCriteria",
    "ClusterAllocationAlgorithm",
    "PlatformTypeArraySelector",
];
const CLUSTERS: Kind = Kind("", Whole(1.0, 100.0));
const DELAY: Kind = Kind("s", Real(0.0, 1e12));
/// The time between repeats of something, which at zero would stop the clock.
const PERIOD: Kind = Kind("s", Real(0.001, 1e12));
const MILES: Kind = Kind("miles", Real(0.0, 1e6));
const BANDWIDTH: Kind = Kind("Gbit/s", Real(1e-6, 1e6));

const HOUR: i32 = 3600;
const DAY: i32 = 24 * HOUR;

parameters! {
    "User: behaviour" {
        /// Mean wait before a user asks again after a refusal.
        avg_think_time: f64 = "AvgThinkTime", grid(900, 1500, 150), 1500, PERIOD, FIGURES;
        /// A night's rest lasts this many mean think times.
        rest_period_multiplier: f64 = "UserRestPeriodMultiplier", grid(32, 48, 4), 40, Kind("", Real(0.0, 1e6)), FIGURES;
        /// Fewest retries that a user makes in a day.
        min_reservation_retries: u32 = "MinReservationRetries", grid(2, 4, 1), 3, COUNT, FIGURES;
        /// Most retries that a user makes in a day.
        max_reservation_retries: u32 = "MaxReservationRetries", grid(3, 6, 1), 5, COUNT, ASSUMED;
        /// Fewest nights that a user rests before giving up.
        min_rest_periods: u32 = "MinRestPeriods", grid(1, 2, 1), 2, COUNT, FIGURES;
        /// Most nights that a user rests before giving up.
        max_rest_periods: u32 = "MaxRestPeriods", grid(2, 4, 1), 3, COUNT, ASSUMED;
        /// Centre of the bell curve, cut off at zero, of a user's wait for the answer to a request.
        avg_request_timeout: f64 = "AvgUserRequestTimeout", grid(30, 120, 30), 120, PERIOD, FIGURES;
        /// Standard deviation of that curve.
        std_request_timeout: f64 = "StdUserRequestTimeout", grid(30, 120, 30), 30, DELAY, FIGURES;
        /// Mean wait before a user asks again after a timeout.
        avg_retry_delay_after_timeout: f64 = "AvgRetryDelayAfterTimeout", grid(300, 1200, 180), 660, PERIOD, ASSUMED;
        /// After each timeout, a user's later timeouts are longer by this factor.
        timeout_growth_factor: f64 = "TimeoutGrowthFactor", grid(1, 1.1, 0.02), 1.04, FACTOR, ASSUMED;
        /// Chance that a user halves the minimum of VMs after a night's rest.
        probability_lower_minimum: f64 = "ProbabilityLowerMinimum", grid(0, 0.5, 0.1), 0.2, SHARE, ASSUMED;
        /// Mean gap between first arrivals, which brings the load in gradually.
        avg_inter_user_start_delay: f64 = "AvgInterUserStartDelay", grid(30, 180, 30), 120, DELAY, FIGURES;
        /// Whether a user draws the minimum and maximum of VMs from within the size class, or asks for its bounds.
        randomize_min_max_vms: bool = "RandomizeMinMaxVMsRequested", off_or_on(), 1, SWITCH, FIGURES;
        /// Mean time for which a user holds VMs.
        avg_holding_time: f64 = "AvgHoldingTime", grid(4 * HOUR, 8 * HOUR, HOUR), 6 * HOUR, PERIOD, ASSUMED;
        /// Standard deviation of the log-normal holding time, over its mean.
        holding_time_variation: f64 = "HoldingTimeVariation", grid(0.25, 1.5, 0.25), 0.75, Kind("", Real(0.0, 100.0)), ASSUMED;
        /// Mean gap between one user's leaving and the next one's arrival in that place.
        avg_user_return_delay: f64 = "AvgUserReturnDelay", grid(HOUR, 3 * HOUR, 1800), 2 * HOUR, PERIOD, ASSUMED;
        /// Time between a user's checks on whether new VMs have booted.
        boot_check_interval: f64 = "BootCheckInterval", grid(180, 480, 60), 300, PERIOD, ASSUMED;
        /// Checks after which a user hands back VMs that were not seen to boot.
        max_boot_checks: u32 = "MaxBootChecks", grid(5, 15, 2), 11, AT_LEAST_ONE, ASSUMED;
        /// A user's wait for the answer to a check.
        describe_timeout: f64 = "UserDescribeTimeout", grid(90, 390, 60), 210, PERIOD, ASSUMED;
        /// Mean time between a user's checks for failed VMs.
        avg_status_check_interval: f64 = "AvgStatusCheckInterval", grid(600, 3600, 600), 1800, PERIOD, ASSUMED;
        /// Chance that a user who still has the minimum replaces failed VMs.
        probability_replace_spare_vms: f64 = "ProbabilityReplaceSpareVMs", grid(0, 0.5, 0.1), 0.2, SHARE, ASSUMED;
        /// Retries after which a user who is below the minimum ends the session early.
        max_replacement_retries: u32 = "MaxReplacementRetries", grid(1, 6, 1), 3, COUNT, ASSUMED;
        /// Mean time between a holding user's requests for more VMs.
        avg_time_between_vm_additions: f64 = "AvgTimeBetweenVMAdditions", grid(8 * HOUR, 28 * HOUR, 4 * HOUR), 16 * HOUR, PERIOD, ASSUMED;
        /// Such a request's size, as a share of the VMs held.
        vm_addition_fraction: f64 = "VMAdditionFraction", grid(0.05, 0.3, 0.05), 0.15, SHARE, ASSUMED;
        /// Mean time between a holding user's endings of some VMs.
        avg_time_between_vm_removals: f64 = "AvgTimeBetweenVMRemovals", grid(8 * HOUR, 28 * HOUR, 4 * HOUR), 16 * HOUR, PERIOD, ASSUMED;
        /// The share of the VMs held that is then ended, down to the minimum.
        vm_removal_fraction: f64 = "VMRemovalFraction", grid(0.05, 0.3, 0.05), 0.15, SHARE, ASSUMED;
        /// Times that a user repeats a termination that was not acknowledged.
        max_termination_retries: u32 = "MaxTerminationRetries", grid(0, 5, 1), 3, COUNT, ASSUMED;
        /// A user's wait for that acknowledgement.
        termination_timeout: f64 = "UserTerminationTimeout", grid(60, 360, 60), 180, PERIOD, ASSUMED;
    }
    "User: structure" {
        /// Which mix of user types arrives. Mix 4 is 60% web service and 40% distributed search.
        user_type_array: u32 = "UserTypeArraySelector", grid(0, 5, 1), 0, SIX_CHOICES, FIGURES;
        /// Share of users in the two largest size classes.
        large_request_share: f64 = "LargeRequestShare", grid(0.02, 0.12, 0.02), 0.06, SHARE, ASSUMED;
    }
    "User: asymmetry" {
        /// When another mix of user types takes over for a while.
        demand_shift_start: f64 = "DemandShiftStart", grid(DAY, 6 * DAY, DAY), 3 * DAY, DELAY, ASSUMED;
        /// How long that mix lasts.
        demand_shift_duration: f64 = "DemandShiftDuration", grid(0, 30 * HOUR, 6 * HOUR), 12 * HOUR, DELAY, ASSUMED;
        /// Which mix that is.
        shifted_user_type_array: u32 = "ShiftedUserTypeArraySelector", grid(0, 5, 1), 1, SIX_CHOICES, ASSUMED;
        /// Share of users who arrive at one popular site. The rest spread evenly.
        popular_site_share: f64 = "PopularSiteShare", grid(0, 0.5, 0.1), 0.1, SHARE, ASSUMED;
    }
    "Cloud controller: behaviour" {
        /// Whether the cloud reclaims VMs that no user has checked on since they were created.
        create_orphan_control: bool = "CreateOrphanControlOn", off_or_on(), 1, SWITCH, TABLE_II;
        /// Whether the controllers repeat failed terminations, and reclaim VMs whose user has fallen silent.
        termination_orphan_control: bool = "TerminationOrphanControlOn", off_or_on(), 1, SWITCH, TABLE_II;
        /// Whether the cloud reclaims the copies that abandoned relocations leave.
        relocation_orphan_control: bool = "RelocationOrphanControlOn", off_or_on(), 1, SWITCH, TABLE_II;
        /// Whether the administrator stops leftover VMs by hand.
        administrator_active: bool = "AdministratorActive", off_or_on(), 1, SWITCH, TABLE_II;
        /// Age at which VMs that no user has checked on are reclaimed.
        create_orphan_detection_period: f64 = "CreateOrphanDetectionPeriod", grid(HOUR, 6 * HOUR, HOUR), 2 * HOUR, DELAY, ASSUMED;
        /// Silence from their user after which VMs are reclaimed.
        termination_orphan_detection_period: f64 = "TerminationOrphanDetectionPeriod", grid(4 * HOUR, 24 * HOUR, 4 * HOUR), 8 * HOUR, DELAY, ASSUMED;
        /// Time after which an abandoned copy is reclaimed.
        relocation_orphan_detection_period: f64 = "RelocationOrphanDetectionPeriod", grid(2 * HOUR, 12 * HOUR, 2 * HOUR), 4 * HOUR, DELAY, ASSUMED;
        /// How the cloud picks a cluster: 0 least full, 1 largest share of the request, 2 random, 3 most full.
        allocation_criterion: Criterion = "CloudAllocationCriteria", grid(0, 3, 1), 0, Kind("", Whole(0.0, 3.0)), TABLE_II;
        /// Time for which a stopped VM still takes up room on its node.
        instance_purge_delay: f64 = "InstancePurgeDelay", grid(180, 600, 60), 300, DELAY, TABLE_II;
        /// The cloud's wait for a cluster's answer to a poll or a launch.
        cluster_response_timeout: f64 = "ClusterEvaluationResponseTimeout", grid(60, 120, 30), 60, PERIOD, TABLE_II;
        /// Requests for which the cloud polls at once. Further ones are refused.
        max_pending_requests: u32 = "MaxPendingRequests", grid(1, 10, 1), 6, AT_LEAST_ONE, TABLE_II;
        /// Repeats of a termination to a cluster after which the gap between them starts doubling.
        cloud_back_off_threshold: u32 = "CloudTerminatedInstancesBackOffThreshold", grid(3, 6, 1), 4, COUNT, TABLE_II;
        /// The gap between those repeats at first.
        cloud_back_off_interval: f64 = "CloudTerminationBackOffInterval", grid(180, 360, 60), 240, PERIOD, TABLE_II;
        /// Time after which the cloud leaves a termination to the administrator.
        cloud_retry_period: f64 = "CloudTerminationRetryPeriod", grid(3600, 10_800, 1800), 7200, DELAY, TABLE_II;
        /// Time from the decision to remove a cluster until its leftover VMs are to be stopped.
        cluster_shutdown_grace_period: f64 = "ClusterShutdownGracePeriod", grid(DAY, 3 * DAY, 12 * HOUR), 2 * DAY, DELAY, TABLE_II;
        /// Share of its timeout for which the cloud waits on, once enough clusters have answered a poll.
        evaluator_wait_proportion: f64 = "RequestEvaluatorTimeoutWaitProportion", grid(0.1, 0.4, 0.1), 0.2, SHARE, TABLE_II;
        /// Share of the polled clusters that counts as enough.
        evaluator_minimum_response: f64 = "RequestEvaluatorClusterMinimumResponse", grid(0.6, 0.9, 0.1), 0.7, SHARE, TABLE_II;
        /// Share of the grace period within which the cloud starts relocations.
        max_relocation_duration_proportion: f64 = "MaxRelocationDurationProportion", grid(0.65, 0.95, 0.1), 0.85, SHARE, TABLE_II;
        /// Repeats of the check on a relocated copy after which the cloud abandons it.
        max_relocate_describe_retries: u32 = "MaximumRelocateDescribeRetries", grid(4, 16, 2), 10, COUNT, TABLE_II;
        /// Mean time until the administrator turns to reported VMs.
        avg_administrator_attention_latency: f64 = "AverageCloudAdministratorAttentionLatency", grid(8 * HOUR, DAY, 4 * HOUR), 12 * HOUR, DELAY, TABLE_II;
        /// Mean time that the administrator takes to stop one group of VMs.
        avg_administrator_shutdown_delay: f64 = "AverageCloudAdministratorShutdownDelay", grid(300, 900, 300), 600, DELAY, TABLE_II;
    }
    "Cloud controller: structure" {
        /// Fewest clusters that the cloud starts with.
        min_clusters: u32 = "MinClusters", grid(9, 11, 1), 10, CLUSTERS, FIGURES;
        /// Most clusters that the cloud starts with.
        max_clusters: u32 = "MaxClusters", grid(10, 12, 1), 10, CLUSTERS, ASSUMED;
        /// Sites over which the clusters are spread. The cloud controller is at the first.
        cloud_sites: u32 = "NumberOfSitesReservedForCloud", grid(1, 2, 1), 1, CLUSTERS, FIGURES;
        /// Share of the clusters that are away from the cloud controller, if the cloud has several sites.
        remote_cluster_share: f64 = "RemoteClusterShare", grid(0.2, 0.5, 0.1), 0.3, SHARE, ASSUMED;
    }
    "Cloud controller: asymmetry" {
        /// Share of its clusters that the cloud gains or loses in a change of size. The next change undoes it.
        cloud_size_change_fraction: f64 = "CloudSizeChangeFraction", grid(0.1, 0.3, 0.1), 0.1, SHARE, FIGURES;
        /// Mean time between changes of the cloud's size.
        avg_time_between_cloud_size_changes: f64 = "AvgTimeBetweenCloudSizeChanges", grid(2 * DAY, 7 * DAY, DAY), 4 * DAY, PERIOD, ASSUMED;
        /// Chance that a change from the starting size adds clusters.
        probability_cloud_grows: f64 = "ProbabilityCloudGrows", grid(0.25, 0.75, 0.1), 0.55, SHARE, ASSUMED;
        /// Share of the clusters that are large. The mean size stays the same.
        large_cluster_fraction: f64 = "LargeClusterFraction", grid(0, 0.4, 0.1), 0, SHARE, ASSUMED;
        /// A large cluster's size over a small one's.
        large_cluster_size_ratio: f64 = "LargeClusterSizeRatio", grid(1.5, 4, 0.5), 2, FACTOR, ASSUMED;
    }
    "Cluster controllers: behaviour" {
        /// How a cluster picks nodes: 0 first fit, 1 next fit, 2 least full, 3 most full, 4 random, 5 tag and pack.
        allocation_heuristic: Heuristic = "ClusterAllocationAlgorithm", grid(0, 5, 1), 0, SIX_CHOICES, TABLE_II;
        /// Time between a cluster's surveys of its nodes, which find the silent and the recovered.
        describe_resources_interval: f64 = "DescribeResourcesInterval", grid(600, 3600, 600), 1800, PERIOD, TABLE_II;
        /// A cluster's wait for a node's answer.
        node_response_timeout: f64 = "NodeResponseTimeout", grid(30, 90, 30), 30, PERIOD, TABLE_II;
        /// Repeats of a termination to a node after which the gap between them starts doubling.
        cluster_back_off_threshold: u32 = "TerminatedInstancesBackOffThreshold", grid(3, 6, 1), 4, COUNT, TABLE_II;
        /// The gap between those repeats at first.
        cluster_back_off_interval: f64 = "TerminationBackOffInterval", grid(180, 360, 60), 240, PERIOD, TABLE_II;
        /// Time after which a cluster leaves a termination to the administrator.
        cluster_retry_period: f64 = "TerminationRetryPeriod", grid(600, 1200, 300), 900, DELAY, TABLE_II;
        /// Time between purges of shadow allocations, and the age at which one is stale.
        shadow_purge_interval: f64 = "StaleShadowAllocationPurgeInterval", grid(600, 3600, 600), 1200, PERIOD, TABLE_II;
        /// Most stale shadow allocations that one purge removes from a cluster.
        shadow_purge_limit: u32 = "ClusterShadowPurgeLimit", grid(1, 21, 5), 11, COUNT, TABLE_II;
        /// Mean time that a cluster controller itself spends on a poll or a launch.
        avg_cluster_processing_delay: f64 = "AvgClusterProcessingDelay", grid(5, 15, 2), 7, DELAY, ASSUMED;
        /// Times that a cluster tries other nodes when chosen ones do not answer a launch.
        max_placement_retries: u32 = "MaxPlacementRetries", grid(0, 3, 1), 2, COUNT, ASSUMED;
        /// Time from the decision to remove nodes until VMs that could not be moved off them are lost.
        node_shutdown_grace_period: f64 = "NodeShutdownGracePeriod", grid(2 * HOUR, 12 * HOUR, 2 * HOUR), 8 * HOUR, DELAY, ASSUMED;
    }
    "Cluster controllers: structure" {
        /// Mean number of nodes in a cluster.
        nodes_per_cluster: u32 = "NodesPerCluster", grid(200, 1000, 200), 800, Kind("", Whole(1.0, 50_000.0)), FIGURES;
        /// Which mix of platforms the nodes have. In mix 4, 28% are 32-bit.
        platform_type_array: u32 = "PlatformTypeArraySelector", grid(0, 5, 1), 0, SIX_CHOICES, FIGURES;
        /// Whether each node is any of the mix's platforms with equal chance, or they come in its set shares.
        choose_platforms_randomly: bool = "ChoosePlatformTypesRandomly", off_or_on(), 0, SWITCH, FIGURES;
        /// Nodes behind one rack switch.
        nodes_per_rack: u32 = "NodesPerRack", grid(10, 60, 10), 40, AT_LEAST_ONE, ASSUMED;
        /// Share of a cluster's cores kept from new users, for additions, replacements and relocations.
        cluster_headroom: f64 = "ClusterHeadroom", grid(0, 0.05, 0.01), 0.02, SHARE, ASSUMED;
    }
    "Cluster controllers: asymmetry" {
        /// Share of its nodes that a cluster gains or loses in a change of size. The next change undoes it.
        cluster_size_change_fraction: f64 = "ClusterSizeChangeFraction", grid(0.05, 0.3, 0.05), 0.1, SHARE, ASSUMED;
        /// Mean time between changes of one cluster's size.
        avg_time_between_cluster_size_changes: f64 = "AvgTimeBetweenClusterSizeChanges", grid(2 * DAY, 12 * DAY, 2 * DAY), 6 * DAY, PERIOD, ASSUMED;
        /// Chance that a change from the starting size adds nodes.
        probability_cluster_grows: f64 = "ProbabilityClusterGrows", grid(0.25, 0.75, 0.1), 0.55, SHARE, ASSUMED;
    }
    "Nodes: behaviour" {
        /// Mean time that an idle node takes to answer its cluster. A busy one takes longer.
        avg_node_response_delay: f64 = "AvgNodeResponseDelay", grid(1, 4, 1), 1, DELAY, ASSUMED;
        /// Mean time for a request's VMs to boot, once their image has reached the nodes.
        avg_vm_boot_time: f64 = "AvgVMBootTime", grid(60, 360, 60), 120, DELAY, ASSUMED;
        /// Share of its cores that an idle VM uses.
        min_vm_usage: f64 = "MinVMUsage", grid(0.05, 0.3, 0.05), 0.1, SHARE, ASSUMED;
        /// Share of its cores that a VM uses at its busiest.
        max_vm_usage: f64 = "MaxVMUsage", grid(0.5, 1, 0.1), 0.8, SHARE, ASSUMED;
        /// Mean time for which a user's VMs stay at one level of usage.
        avg_vm_usage_period: f64 = "AvgVMUsagePeriod", grid(2 * HOUR, 7 * HOUR, HOUR), 4 * HOUR, PERIOD, ASSUMED;
        /// Memory that a node keeps for its hypervisor.
        node_reserved_memory: f64 = "NodeReservedMemory", grid(0, 10, 2), 2, Kind("GB", Real(0.0, 256.0)), ASSUMED;
    }
    "Nodes: failure" {
        /// Mean time until a node fails, with all of its VMs.
        avg_time_to_node_failure: f64 = "AvgTimeToNodeFailure", grid(180 * DAY, 1080 * DAY, 180 * DAY), 720 * DAY, PERIOD, ASSUMED;
        /// Shortest repair of a node.
        min_node_repair_time: f64 = "MinNodeRepairTime", grid(HOUR, 6 * HOUR, HOUR), 2 * HOUR, DELAY, ASSUMED;
        /// Longest repair of a node.
        max_node_repair_time: f64 = "MaxNodeRepairTime", grid(12 * HOUR, 3 * DAY, 12 * HOUR), DAY, DELAY, ASSUMED;
        /// Mean time until a node loses a core.
        avg_time_to_core_failure: f64 = "AvgTimeToCoreFailure", grid(720 * DAY, 2520 * DAY, 360 * DAY), 1800 * DAY, PERIOD, ASSUMED;
        /// Mean time until a node loses an eighth of its memory.
        avg_time_to_memory_failure: f64 = "AvgTimeToMemoryFailure", grid(360 * DAY, 2160 * DAY, 360 * DAY), 1440 * DAY, PERIOD, ASSUMED;
        /// Mean time until a node loses a quarter of its disk space.
        avg_time_to_disk_failure: f64 = "AvgTimeToDiskFailure", grid(360 * DAY, 2160 * DAY, 360 * DAY), 1080 * DAY, PERIOD, ASSUMED;
        /// Shortest repair of a part.
        min_part_repair_time: f64 = "MinPartRepairTime", grid(HOUR, 6 * HOUR, HOUR), 2 * HOUR, DELAY, ASSUMED;
        /// Longest repair of a part.
        max_part_repair_time: f64 = "MaxPartRepairTime", grid(12 * HOUR, 3 * DAY, 12 * HOUR), DAY, DELAY, ASSUMED;
        /// Mean time until a node stops answering while its VMs run on.
        avg_time_to_node_hang: f64 = "AvgTimeToNodeHang", grid(180 * DAY, 1080 * DAY, 180 * DAY), 720 * DAY, PERIOD, ASSUMED;
        /// Mean length of such a hang.
        avg_node_hang_duration: f64 = "AvgNodeHangDuration", grid(1200, 7200, 1200), 2400, DELAY, ASSUMED;
        /// Mean time until a VM at full usage crashes. At lower usage it lasts longer in proportion.
        avg_time_to_vm_crash: f64 = "AvgTimeToVMCrash", grid(30 * DAY, 180 * DAY, 30 * DAY), 120 * DAY, PERIOD, ASSUMED;
        /// Chance that a cluster cannot find the image for a launch.
        probability_image_not_found: f64 = "ProbabilityImageNotFound", decades(-6, -2), 1e-5, SHARE, FIGURES;
        /// Chance that a VM fails to boot.
        probability_vm_boot_failure: f64 = "ProbabilityVMBootFailure", decades(-7, -3), 1e-5, SHARE, ASSUMED;
        /// Chance that a node fails to stop VMs when told to.
        probability_vm_stop_failure: f64 = "ProbabilityVMStopFailure", decades(-7, -3), 1e-5, SHARE, ASSUMED;
    }
    "Network: behaviour" {
        /// How full a router's queue is on average.
        router_load: f64 = "RouterLoad", grid(0.12, 0.24, 0.04), 0.2, SHARE, ASSUMED;
        /// Share by which that load is higher at noon and lower at midnight.
        daily_traffic_swing: f64 = "DailyTrafficSwing", grid(0, 0.5, 0.1), 0.2, SHARE, ASSUMED;
        /// Times that the transport sends a message again before it is lost.
        max_retransmissions: u32 = "MaxRetransmissions", grid(0, 3, 1), 2, Kind("", Whole(0.0, 30.0)), ASSUMED;
        /// Wait before the first retransmission. Each later wait doubles.
        retransmission_timeout: f64 = "RetransmissionTimeout", grid(1, 6, 1), 3, DELAY, ASSUMED;
    }
    "Network: structure" {
        /// Sites at which users arrive.
        user_sites: u32 = "NumberOfUserSites", grid(10, 60, 10), 30, Kind("", Whole(1.0, 100_000.0)), ASSUMED;
        /// Lower bound of a site's two coordinates.
        min_site_coordinate: f64 = "MinSiteCoordinate", grid(0, 4000, 1000), 2000, MILES, FIGURES;
        /// Upper bound of a site's two coordinates.
        max_site_coordinate: f64 = "MaxSiteCoordinate", grid(8000, 16_000, 2000), 8000, MILES, FIGURES;
        /// A route's length over the straight distance between its sites.
        site_distance_multiplier: f64 = "SiteDistanceMultiplier", grid(1, 7, 1), 2, Kind("", Real(0.0, 1000.0)), FIGURES;
        /// Distance between routers.
        miles_per_router_hop: f64 = "MilesPerRouterHop", grid(500, 1500, 250), 1000, Kind("miles", Real(1.0, 1e6)), FIGURES;
        /// Delay in a router whose queue is empty.
        min_per_hop_delay: f64 = "MinPerHopDelay", grid(0.002, 0.012, 0.002), 0.004, DELAY, ASSUMED;
        /// Delay in a router whose queue is full.
        max_per_hop_delay: f64 = "MaxPerHopDelay", grid(0.1, 0.9, 0.2), 0.3, DELAY, FIGURES;
        /// Shortest delay within a site.
        min_intrasite_delay: f64 = "MinIntrasiteDelay", grid(2e-8, 1e-7, 2e-8), 6e-8, DELAY, FIGURES;
        /// Longest delay within a site.
        max_intrasite_delay: f64 = "MaxIntrasiteDelay", grid(2.5e-6, 1.5e-5, 2.5e-6), 1e-5, DELAY, FIGURES;
        /// Rate at which VMs are copied between sites.
        intersite_bandwidth: f64 = "IntersiteBandwidth", grid(2, 12, 2), 8, BANDWIDTH, ASSUMED;
        /// Rate at which images and VMs are copied within a site.
        intrasite_bandwidth: f64 = "IntrasiteBandwidth", grid(10, 60, 10), 40, BANDWIDTH, ASSUMED;
    }
    "Network: asymmetry" {
        /// Chance that the route to a site is congested.
        congested_site_fraction: f64 = "CongestedSiteFraction", grid(0, 0.25, 0.05), 0.1, SHARE, ASSUMED;
        /// Factor on the router load along such a route.
        congested_site_load_factor: f64 = "CongestedSiteLoadFactor", grid(1.25, 2.5, 0.25), 1.5, FACTOR, ASSUMED;
    }
    "Network: failure" {
        /// Lowest chance that one hop drops a message. Each route's rate is log-uniform between the two.
        min_intersite_loss_rate: f64 = "MinIntersiteLossRate", decades(-10, -7), 1e-9, SHARE, ASSUMED;
        /// Highest chance that one hop drops a message.
        max_intersite_loss_rate: f64 = "MaxIntersiteLossRate", decades(-7, -2), 1e-5, SHARE, FIGURES;
        /// Chance that a message within a site is lost.
        intrasite_loss_rate: f64 = "IntrasiteLossRate", decades(-9, -5), 1e-8, SHARE, ASSUMED;
        /// Mean time until a cluster is cut off from the cloud controller.
        avg_time_to_cluster_cut: f64 = "AvgTimeToClusterCommunicationCut", grid(2.88e6, 2.88e7, 2.88e6), 1.44e7, PERIOD, TABLE_II;
        /// Mean length of such a cut.
        avg_cluster_cut_duration: f64 = "AvgClusterCommunicationCutDuration", grid(1800, 10_800, 1800), 3600, DELAY, ASSUMED;
        /// Mean time until a site is cut off from the others.
        avg_time_to_site_cut: f64 = "AvgTimeToSiteCommunicationCut", grid(20 * DAY, 120 * DAY, 20 * DAY), 80 * DAY, PERIOD, ASSUMED;
        /// Mean length of such a cut.
        avg_site_cut_duration: f64 = "AvgSiteCommunicationCutDuration", grid(1200, 7200, 1200), 2400, DELAY, ASSUMED;
        /// Mean time until a rack is cut off from its cluster controller.
        avg_time_to_rack_cut: f64 = "AvgTimeToRackCommunicationCut", grid(120 * DAY, 720 * DAY, 120 * DAY), 360 * DAY, PERIOD, ASSUMED;
        /// Mean length of such a cut.
        avg_rack_cut_duration: f64 = "AvgRackCommunicationCutDuration", grid(1200, 7200, 1200), 2400, DELAY, ASSUMED;
    }
    "Size" {
        /// Users in the system at once. One who leaves is followed by a new one.
        users: u32 = "Users", fixed(250), 250, Kind("", Whole(1.0, 100_000.0)), ASSUMED;
        /// Simulated time.
        days: f64 = "Days", fixed(7), 7, Kind("days", Real(0.001, 3650.0)), ASSUMED;
    }
}
