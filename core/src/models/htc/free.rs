//! The computers that have neither a user nor a task, by cluster.

use super::workload::Workload;
use crate::sim::Stream;

#[derive(Clone, Default)]
struct Room {
    free: Vec<u32>,
    /// Whether it takes no task this hour.
    is_closed: bool,
    /// The free computer with the highest score, if nothing has changed since it was found.
    best: Option<u32>,
}

pub(super) struct Free {
    rooms: Vec<Room>,
    /// Each computer's cluster, and its place in that cluster's list while it is free.
    places: Vec<(u32, u32)>,
    /// In the clusters that are open.
    available: u32,
}

impl Free {
    pub(super) fn all(workload: &Workload) -> Free {
        let places = workload.computers.iter().map(|computer| (computer.cluster, 0)).collect();
        let mut free = Free { rooms: vec![Room::default(); workload.clusters.len()], places, available: 0 };
        (0..workload.computers.len() as u32).for_each(|computer| free.insert(computer));
        free
    }

    pub(super) fn insert(&mut self, computer: u32) {
        let (cluster, place) = &mut self.places[computer as usize];
        let room = &mut self.rooms[*cluster as usize];
        (*place, room.best) = (room.free.len() as u32, None);
        room.free.push(computer);
        self.available += u32::from(!room.is_closed);
    }

    pub(super) fn remove(&mut self, computer: u32) {
        let (cluster, place) = self.places[computer as usize];
        let room = &mut self.rooms[cluster as usize];
        self.places[room.free[room.free.len() - 1] as usize].1 = place;
        room.free.swap_remove(place as usize);
        room.best = room.best.filter(|best| *best != computer);
        self.available -= u32::from(!room.is_closed);
    }

    pub(super) fn close_only(&mut self, is_closed: impl Fn(u32) -> bool) {
        (0..).zip(&mut self.rooms).for_each(|(cluster, room)| room.is_closed = is_closed(cluster));
        self.available = self.open_rooms().map(|(_, room)| room.free.len() as u32).sum();
    }

    pub(super) fn available(&self) -> u32 {
        self.available
    }

    pub(super) fn cluster_of(&self, computer: u32) -> u32 {
        self.places[computer as usize].0
    }

    fn open_rooms(&self) -> impl Iterator<Item = (u32, &Room)> + Clone {
        (0..).zip(&self.rooms).filter(|(_, room)| !room.is_closed && !room.free.is_empty())
    }

    /// The clusters that could take a task now.
    pub(super) fn clusters(&self) -> impl Iterator<Item = u32> + Clone {
        self.open_rooms().map(|(cluster, _)| cluster)
    }

    pub(super) fn any_in(&self, cluster: u32, stream: &mut Stream) -> u32 {
        let free = &self.rooms[cluster as usize].free;
        free[stream.index(free.len())]
    }

    /// The available computer with this number, counting from 0.
    pub(super) fn nth(&self, mut number: u32) -> Option<u32> {
        self.open_rooms().find_map(|(_, room)| {
            let found = room.free.get(number as usize).copied();
            number = number.saturating_sub(room.free.len() as u32);
            found
        })
    }

    /// Call this when a score in the cluster has changed.
    pub(super) fn forget_best(&mut self, cluster: u32) {
        self.rooms[cluster as usize].best = None;
    }

    pub(super) fn forget_every_best(&mut self) {
        self.rooms.iter_mut().for_each(|room| room.best = None);
    }

    /// For each cluster that could take a task, its free computer with the highest score.
    pub(super) fn best_of_each(&mut self, scores: &[f32]) -> impl Iterator<Item = u32> {
        let higher = |a: u32, b: u32| if scores[b as usize] > scores[a as usize] { b } else { a };
        self.rooms.iter_mut().filter(|room| !room.is_closed).filter_map(move |room| {
            room.best = room.best.or_else(|| room.free.iter().copied().reduce(higher));
            room.best
        })
    }
}
