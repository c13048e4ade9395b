//! Rising transformations of a result, for one that spans orders of magnitude.
//!
//! A few huge values must not hide the differences among the least. Nor must a few deep failures hide the
//! first small signs of one among runs that are nearly all healthy.

use crate::sorting::SharedSort;

#[derive(Debug, Clone, Copy)]
pub(super) struct Warp {
    least: f64,
    /// The distance from the least value to the greatest, halved so that it cannot overflow.
    half_range: f64,
    bend: Bend,
}

/// A logarithm of the distance from one end, which is nearly straight within a knee. That is a share of the range.
#[derive(Debug, Clone, Copy)]
enum Bend {
    None,
    FromLeast(f64),
    FromGreatest(f64),
}

impl Warp {
    /// The knees that are tried, as multiples of the distance from the end to the median.
    const KNEES: [f64; 3] = [3.0, 0.5, 0.08];
    /// A median beyond this share of the range shows that most runs are at the greatest end.
    const CROWDED_AT_GREATEST: f64 = 0.7;

    /// The ones to choose among for these values, with the straight line first.
    pub(super) fn choices(values: &[f64]) -> Vec<Warp> {
        let mut distinct = values.to_vec();
        distinct.shared_sort_by(f64::total_cmp);
        distinct.dedup();
        let (least, greatest) = (distinct[0], distinct[distinct.len() - 1]);
        let half_range = (greatest / 2.0 - least / 2.0).max(f64::MIN_POSITIVE);
        let straight = Warp { least, half_range, bend: Bend::None };
        if distinct.len() < 4 {
            return vec![straight];
        }
        let median = straight.share(distinct[distinct.len() / 2]);
        let bend = |knee: f64| match median > Self::CROWDED_AT_GREATEST {
            true => Bend::FromGreatest(knee * (1.0 - median).max(1e-12)),
            false => Bend::FromLeast(knee * median.max(1e-100)),
        };
        [straight].into_iter().chain(Self::KNEES.map(|knee| Warp { bend: bend(knee), ..straight })).collect()
    }

    fn share(&self, value: f64) -> f64 {
        (value / 2.0 - self.least / 2.0) / self.half_range
    }

    pub(super) fn of(&self, value: f64) -> f64 {
        let share = self.share(value);
        match self.bend {
            Bend::None => share,
            Bend::FromLeast(knee) => bent(share / knee),
            Bend::FromGreatest(knee) => -bent((1.0 - share) / knee),
        }
    }

    pub(super) fn undone(&self, warped: f64) -> f64 {
        let share = match self.bend {
            Bend::None => warped,
            Bend::FromLeast(knee) => knee * unbent(warped),
            Bend::FromGreatest(knee) => 1.0 - knee * unbent(-warped),
        };
        let half = share * self.half_range;
        (self.least + half + half).clamp(f64::MIN, f64::MAX)
    }

    /// The logarithm of its slope at one of the values, apart from a term that all choices share.
    pub(super) fn log_slope(&self, value: f64) -> f64 {
        match self.bend {
            Bend::None => 0.0,
            Bend::FromLeast(knee) => -libm::log(knee + self.share(value)),
            Bend::FromGreatest(knee) => -libm::log(knee + (1.0 - self.share(value)).max(0.0)),
        }
    }
}

/// Beyond the end it goes on straight, since a fit may foresee values that no run has had.
fn bent(knees: f64) -> f64 {
    if knees > 0.0 { libm::log1p(knees) } else { knees }
}

fn unbent(warped: f64) -> f64 {
    if warped > 0.0 { libm::expm1(warped) } else { warped }
}
