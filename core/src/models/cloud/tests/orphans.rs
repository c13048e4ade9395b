//! Each kind of orphan arises from its own lost or late message, and only its own control reclaims it.

use super::*;
use crate::models::cloud::lease::OrphanKind::{self, *};
use crate::models::cloud::network::Peer;

const CONTROLS: [&str; 3] = ["CreateOrphanControlOn", "TerminationOrphanControlOn", "RelocationOrphanControlOn"];

/// `provoke` makes orphans by `made` hours, and the control should take until between `made` and `reclaimed`.
fn assert_own_control_reclaims(
    kind: OrphanKind,
    settings: &str,
    provoke: impl Fn(&mut World),
    made: f64,
    reclaimed: f64,
) {
    for own_is_on in [false, true] {
        // The other two controls are set the other way.
        let control =
            |index: usize| format!("{}={} ", CONTROLS[index], u8::from((index == kind as usize) == own_is_on));
        let mut world = world(&[CALM, ONE_USER, settings, &(0..3).map(control).collect::<String>()]);
        provoke(&mut world);
        let orphans = world.at_hour(made).tally.orphans[kind as usize];
        assert!(orphans > 0);
        assert_eq!(world.tally.orphans.iter().sum::<u64>(), orphans, "only this kind arises");
        assert_eq!(world.metric("orphans_left"), orphans as f64, "no control is instant");
        let expected = if own_is_on { (orphans, 0) } else { (0, orphans) };
        let left = world.at_hour(reclaimed).metric("orphans_left") as u64;
        assert_eq!((world.tally.orphans_reclaimed[kind as usize], left), expected);
        assert_eq!(world.at_end().running_vms(), expected.1);
    }
}

const ONE_TRY: &str = "MinReservationRetries=0 MaxReservationRetries=0 MinRestPeriods=0 MaxRestPeriods=0";

fn the_users_cluster(world: &World) -> u32 {
    world.leases[world.users[0].leases[0]].cluster()
}

#[test]
fn a_grant_that_comes_after_the_users_timeout_is_a_creation_orphan() {
    let impatient =
        format!("{ONE_TRY} AvgUserRequestTimeout=1 StdUserRequestTimeout=0 CreateOrphanDetectionPeriod=7200");
    assert_own_control_reclaims(Creation, &impatient, |_| (), 1.99, 2.1);
}

#[test]
fn a_grant_that_is_lost_is_a_creation_orphan() {
    let cut_once_sent = |world: &mut World| world.network.cut(Peer::User(world.users[0].site), 600.0);
    assert_own_control_reclaims(Creation, ONE_TRY, |world| cut_once_sent(world.at_hour(0.0)), 1.99, 2.1);
}

#[test]
fn a_launch_that_the_cloud_never_hears_of_is_a_creation_orphan() {
    let cut_as_it_launches = |world: &mut World| {
        while world.controller.requests.values().all(|request| request.taken.is_none()) {
            world.event_bound = world.tally.events + 1;
            world.run_until(DAY);
        }
        world.event_bound = u64::MAX;
        (0..10).for_each(|cluster| world.network.cut(Peer::Cluster(cluster), 600.0));
    };
    assert_own_control_reclaims(Creation, ONE_TRY, cut_as_it_launches, 1.99, 2.1);
}

#[test]
fn creation_orphan_control_leaves_vms_that_a_user_has() {
    let mut world = world(&[CALM, ONE_USER]);
    assert!(world.at_hour(6.0).running_vms() > 0);
    assert_eq!(world.at_end().running_vms() + world.tally.vms_lost + world.tally.orphans.iter().sum::<u64>(), 0);
}

#[test]
fn a_termination_that_never_reaches_the_cloud_is_a_termination_orphan() {
    let cut_the_user_off = |world: &mut World| {
        let site = world.at_hour(5.0).users[0].site;
        world.network.cut(Peer::User(site), 8.0 * 3600.0);
    };
    assert_own_control_reclaims(Termination, "TerminationOrphanDetectionPeriod=28800", cut_the_user_off, 14.0, 14.5);
}

#[test]
fn a_termination_that_does_not_reach_the_cluster_is_a_termination_orphan() {
    let cut_the_cluster_off = |world: &mut World| {
        let cluster = the_users_cluster(world.at_hour(5.0));
        world.network.cut(Peer::Cluster(cluster), 6.6 * 3600.0);
    };
    assert_own_control_reclaims(Termination, "", cut_the_cluster_off, 6.59, 7.5);
}

fn hang_the_users_cluster_until(world: &mut World, hour: f64) {
    let cluster = the_users_cluster(world.at_hour(5.0));
    world.silence(cluster, 0..400, hour * 3600.0 - world.queue.now());
}

#[test]
fn a_termination_that_the_nodes_miss_is_a_termination_orphan() {
    assert_own_control_reclaims(
        Termination,
        "TerminationRetryPeriod=3600",
        |world| hang_the_users_cluster_until(world, 6.3),
        6.29,
        7.0,
    );
}

#[test]
fn the_administrator_stops_by_hand_what_the_controllers_gave_up_on() {
    for active in [0, 1] {
        let mut world = world(&[CALM, ONE_USER, &format!("AdministratorActive={active}")]);
        hang_the_users_cluster_until(&mut world, 1000.0);
        let (vms, tally) = (world.running_vms(), &world.at_end().tally);
        assert_eq!(
            (tally.orphans, tally.orphans_reclaimed, tally.vms_stopped_by_hand),
            ([0, vms, 0], [0; 3], vms * active)
        );
        assert_eq!(world.running_vms(), vms * (1 - active));
    }
}

#[test]
fn a_copy_that_outlasts_the_clouds_checks_is_a_relocation_orphan() {
    let slow_copy = "IntrasiteBandwidth=0.0001 AvgVMBootTime=0 MaximumRelocateDescribeRetries=4 RelocationOrphanDetectionPeriod=7200";
    let remove_the_users_cluster = |world: &mut World| {
        // The user's own VMs start at the usual speed.
        let slow = std::mem::replace(&mut world.p.intrasite_bandwidth, 40.0);
        let cluster = the_users_cluster(world.at_hour(1.0));
        world.p.intrasite_bandwidth = slow;
        world.set_membership(cluster, false);
    };
    assert_own_control_reclaims(Relocation, slow_copy, remove_the_users_cluster, 2.0, 3.5);
}

#[test]
fn short_timeouts_fill_the_cloud_only_without_creation_orphan_control() {
    let run = |settings| {
        let mut world = world(&[settings]);
        (world.at_end().metric("anti_fitness"), world.metric("orphan_utilisation"))
    };
    let (leaking, orphaned) = run("AvgUserRequestTimeout=30 CreateOrphanControlOn=0");
    assert!(leaking > 0.25 && orphaned > 0.7, "{leaking} {orphaned}");
    assert!(run("AvgUserRequestTimeout=30").0 < 0.05 && run("CreateOrphanControlOn=0").0 < 0.05);
}
