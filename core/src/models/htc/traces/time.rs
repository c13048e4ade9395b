//! Timestamps and durations as logs and spreadsheets write them.

use super::FIRST_MONDAY;
use crate::text::Marks;
use chrono::{DateTime, NaiveDate, NaiveTime, Timelike};

/// A day may stand before or after its month only in the last two.
const DATES: [&str; 9] =
    ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %B %Y", "%d-%b-%Y", "%B %d, %Y", "%B %d %Y", "%d/%m/%Y", "%m/%d/%Y"];
const TIMES: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];

const SERIAL_DAY_OF_1970: f64 = 25_569.0;
/// The years 1990 to 2099, as a spreadsheet counts days.
pub(super) const SERIAL_DAYS: std::ops::Range<f64> = 32_874.0..73_051.0;

/// Which comes first in a date such as 03/04/2016.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Order {
    DayFirst,
    MonthFirst,
}

/// The only order that this cell's date allows, or `Some(None)` if it allows both and they differ.
pub(super) fn order_shown_by(cell: &str) -> Option<Option<Order>> {
    let mut parts = cell.split('/').map(|part| part.trim().parse::<u32>().ok());
    match (parts.next()??, parts.next()??) {
        (first, second) if first > 31 || first == second => None,
        (13.., _) => Some(Some(Order::DayFirst)),
        (_, 13..) => Some(Some(Order::MonthFirst)),
        _ => Some(None),
    }
}

/// Reads one file's timestamps.
pub(super) struct Clock {
    order: Order,
    marks: Marks,
    /// The first offset from UTC that was given. All times are put on that clock, so that a change to summer time bends no duration.
    offset: Option<i64>,
    /// Whether numbers are a spreadsheet's days, and not seconds.
    pub(super) counts_days: bool,
    /// Whether a duration such as `30:00` is known to be in minutes and seconds, as Slurm's is.
    pub(super) has_minutes_and_seconds: bool,
}

impl Clock {
    pub(super) fn new(order: Order, marks: Marks) -> Clock {
        Clock { order, marks, offset: None, counts_days: false, has_minutes_and_seconds: false }
    }

    pub(super) fn timestamp(&mut self, cell: &str) -> Option<i64> {
        if let Some(number) = self.marks.read(cell) {
            return match number {
                0.0..1e6 if self.counts_days => Some(((number - SERIAL_DAY_OF_1970) * 86_400.0).round() as i64),
                0.0..1e8 => Some(FIRST_MONDAY + number as i64),
                1e8..1e11 => Some(number as i64),
                1e11..1e14 => Some((number / 1000.0) as i64),
                _ => None,
            };
        }
        let wrong_order = if self.order == Order::DayFirst { "%m/%d/%Y" } else { "%d/%m/%Y" };
        let (date, rest) = DATES.iter().filter(|format| **format != wrong_order).find_map(|format| {
            let (date, rest) = NaiveDate::parse_and_remainder(cell, format).ok()?;
            // %Y takes any number of digits, so 3/4/16 would otherwise be in antiquity.
            let in_full = Some((date, rest)).filter(|_| chrono::Datelike::year(&date) >= 1900);
            in_full.or_else(|| {
                NaiveDate::parse_and_remainder(cell, &format.replace('Y', "y")).ok().filter(|_| format.ends_with('Y'))
            })
        })?;
        let rest = rest.trim_start_matches(['T', ' ', ',']).trim_end_matches("UTC").trim_end_matches("GMT").trim_end();
        let (time, zone) = rest.split_at(rest.find(['+', '-', 'Z']).unwrap_or(rest.len()));
        let time = if time.is_empty() {
            NaiveTime::MIN
        } else {
            TIMES.iter().find_map(|format| NaiveTime::parse_from_str(time.trim(), format).ok())?
        };
        let local = date.and_time(NaiveTime::MIN).and_utc().timestamp() + i64::from(time.num_seconds_from_midnight());
        if zone.is_empty() {
            return Some(local);
        }
        let offset = i64::from(
            DateTime::parse_from_str(&format!("2000-01-01 00:00 {zone}"), "%Y-%m-%d %H:%M %#z")
                .ok()?
                .offset()
                .local_minus_utc(),
        );
        Some(local - offset + *self.offset.get_or_insert(offset))
    }

    /// Seconds, from `H:MM:SS`, from `DAYS-H:MM:SS` as Slurm writes it, or from a number of units.
    pub(super) fn duration(&self, cell: &str, unit_seconds: f64) -> Option<f64> {
        if !cell.contains(':') {
            return Some(self.marks.read(cell)? * unit_seconds);
        }
        let (days, clock) = cell.split_once(['-', '+']).unwrap_or(("0", cell));
        let parts: Vec<f64> =
            [days].into_iter().chain(clock.split(':')).map(|part| self.marks.read(part)).collect::<Option<_>>()?;
        let [days, hours, minutes, seconds] = match parts[..] {
            [0.0, minutes, seconds] if self.has_minutes_and_seconds => [0.0, 0.0, minutes, seconds],
            _ => parts.try_into().ok()?,
        };
        Some(((days * 24.0 + hours) * 60.0 + minutes) * 60.0 + seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_moment_in_many_spellings() {
        // 17,087 days after 1970 began, and 14 h 30 min.
        let expected = Some(17_087 * 86_400 + 52_200);
        for cell in [
            "2016-10-13 14:30:00",
            "2016-10-13T14:30:00.250Z",
            "2016-10-13T14:30:00+02:00",
            "2016-10-13 14:30:00 -0400",
            "2016-10-13 14:30:00 UTC",
            "2016/10/13 14:30",
            "13.10.2016 14:30",
            "13.10.16 14:30",
            "13 Oct 2016 14:30",
            "13-Oct-2016 14:30",
            "October 13, 2016 2:30 PM",
            "10/13/2016 2:30:00 PM",
            "10/13/16 14:30",
            "1476369000",
            "1476369000000",
        ] {
            assert_eq!(Clock::new(Order::MonthFirst, Marks::Point).timestamp(cell), expected, "{cell}");
        }
        let mut clock = Clock::new(Order::DayFirst, Marks::Point);
        assert_eq!(
            ["13/10/2016 14:30", "2016-02-30 10:00", "2016-10-13 25:00", "soon", ""].map(|cell| clock.timestamp(cell)),
            [expected, None, None, None, None]
        );
    }

    #[test]
    fn the_end_of_summer_time_bends_no_duration() {
        let mut clock = Clock::new(Order::DayFirst, Marks::Point);
        let [login, logout] =
            ["2016-10-30T01:45:00+01:00", "2016-10-30T01:15:00+00:00"].map(|cell| clock.timestamp(cell).unwrap());
        assert_eq!(logout - login, 1800);
    }

    #[test]
    fn durations_and_date_orders() {
        let clock = Clock::new(Order::DayFirst, Marks::Comma);
        assert_eq!(
            ["1,5", "1:30:05", "2-00:00:01", "1:30"].map(|cell| clock.duration(cell, 60.0)),
            [Some(90.0), Some(5405.0), Some(172_801.0), None]
        );
        let orders = ["13/1/2016", "1/13/2016", "1/2/2016", "2/2/2016", "2016/1/2", "7"].map(order_shown_by);
        assert_eq!(orders, [Some(Some(Order::DayFirst)), Some(Some(Order::MonthFirst)), Some(None), None, None, None]);
    }
}
