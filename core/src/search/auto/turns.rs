//! Shares the runs among several kinds of move, by how well each has paid of late.

/// One kind of move.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turn {
    /// A fading mean of what its runs were worth, each from 0 to 1.
    worth: f64,
    /// It is added to the worth, so that a kind that has not paid is still tried now and then.
    floor: f64,
    /// The runs that it is owed.
    due: f64,
}

impl Turn {
    pub(super) fn new(worth: f64, floor: f64) -> Turn {
        Turn { worth, floor, due: 0.0 }
    }

    /// `rate` is the weight of this run against all before it.
    pub(super) fn record(&mut self, worth: f64, rate: f64) {
        self.worth += rate * (worth - self.worth);
    }
}

/// The position of the kind that is owed most, among those that are ready. At least one must be.
pub(super) fn next(turns: &mut [Turn], is_ready: impl Fn(usize) -> bool) -> usize {
    let ready: Vec<usize> = (0..turns.len()).filter(|kind| is_ready(*kind)).collect();
    let total: f64 = ready.iter().map(|kind| turns[*kind].worth + turns[*kind].floor).sum();
    for kind in &ready {
        turns[*kind].due += (turns[*kind].worth + turns[*kind].floor) / total;
    }
    let chosen = ready.into_iter().max_by(|a, b| turns[*a].due.total_cmp(&turns[*b].due)).expect("a kind is ready");
    turns[chosen].due -= 1.0;
    chosen
}
