//! Charts as they are drawn, on a back end that keeps their texts.

use super::*;
use crate::analysis::Options;
use crate::explore::{Parallel, Plotted, Scatter, Selection};
use crate::search::Demonstration;
use crate::tuples::{Condition, Table};
use plotters::prelude::IntoDrawingArea;
use plotters::style::FontTransform;
use plotters::style::text_anchor::{HPos, VPos};
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind};
use std::convert::Infallible;

type Done = Result<(), DrawingErrorKind<Infallible>>;

/// Each text, with its left, top, right and bottom.
struct Texts<'a>((u32, u32), &'a mut Vec<(String, [i32; 4])>);

impl DrawingBackend for Texts<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.0
    }

    fn ensure_prepared(&mut self) -> Done {
        Ok(())
    }

    fn present(&mut self) -> Done {
        Ok(())
    }

    fn draw_pixel(&mut self, _: BackendCoord, _: BackendColor) -> Done {
        Ok(())
    }

    fn draw_rect<S: BackendStyle>(&mut self, _: BackendCoord, _: BackendCoord, _: &S, _: bool) -> Done {
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, _: I, _: &S) -> Done {
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(&mut self, _: BackendCoord, _: u32, _: &S, _: bool) -> Done {
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, _: I, _: &S) -> Done {
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): BackendCoord) -> Done {
        let (width, height) = (Style::svg(false).text_width(text), 12);
        let left = match style.anchor().h_pos {
            HPos::Left => 0,
            HPos::Center => -width / 2,
            HPos::Right => -width,
        };
        let top = match style.anchor().v_pos {
            VPos::Top => 0,
            VPos::Center => -height / 2,
            VPos::Bottom => -height,
        };
        let area = match style.transform() {
            FontTransform::None => [x + left, y + top, x + left + width, y + top + height],
            _ => [x + top, y - left - width, x + top + height, y - left],
        };
        self.1.extend((!text.is_empty()).then(|| (text.into(), area)));
        Ok(())
    }
}

type Drawing<'a> = &'a dyn Fn(&DrawingArea<Texts<'_>, Shift>, &Style) -> Drawn<Texts<'static>>;

fn drawn(size: (u32, u32), draw: Drawing<'_>) -> (Layout, Vec<(String, [i32; 4])>) {
    let (mut texts, style) = (Vec::new(), Style::canvas(1.0, false).marking());
    draw(&Texts(size, &mut texts).into_drawing_area(), &style).unwrap();
    (style.into_layout(), texts)
}

fn read(heading: &str, rows: usize, row: impl Fn(usize) -> String) -> Table {
    let lines: String = (0..rows).map(|n| format!("{},{},{}\n", 1 + n / 20, 1 + n % 20, row(n))).collect();
    Table::read("t.csv", format!("generation,individual,{heading}\n{lines}").as_bytes()).unwrap()
}

/// A whole-numbered result, and a listed, a stepped, a worded and a continuous parameter. The last is at times empty.
fn search() -> Table {
    read("max:dropped_requests,ListedTimeoutOfRequests,SteppedNumberOfServers,Protocol,rate", 400, |n| {
        let protocol = ["central", "hierarchical", "direct", "transitive"][n / 3 % 4];
        let rate = if n % 40 == 0 { String::new() } else { libm::pow(1.03, (n * 37 % 401) as f64).to_string() };
        format!("{},{},{},{protocol},{rate}", n % 5 * 4 + n % 3, n % 5 * 30, n * 7 % 31 * 10)
    })
}

/// The front is 12 points within 1 of the origin. The other rows lie up to 100 times as far off.
fn trade_off() -> Table {
    read("min:energy_in_megawatt_hours,min:overhead_in_minutes,x", 300, |n| {
        let (along, behind) = ((n % 12) as f64 / 11.0, (n / 12 * (n / 12)) as f64 / 6.0);
        format!("{},{},{n}", along + behind, (1.0 - along) * (1.0 - along) + behind)
    })
}

fn analysed(table: &Table, threshold: Option<f64>) -> Analysis {
    Analysis::basic(table, &Options { threshold, ..Options::default() }).unwrap()
}

fn scatter(table: &Table, across: &str, up: &str, colour: Option<&str>) -> Scatter {
    let plotted = Plotted { across: across.into(), up: up.into(), colour: colour.map(String::from) };
    let (all, objective) = (Selection::of(table, &[]).unwrap(), analysed(table, None).objective);
    Scatter::of(&all, &plotted, (&objective, Some(12.0)), &[]).unwrap()
}

/// Makes many drags along one side of each pad. Each must select, and then show as selected, the marks that it covers.
/// `value` gives what a mark has in a column. Jittered marks are selected if any with the same value is covered.
fn assert_brushes_are_exact(layout: &Layout, value: &dyn Fn(&Mark, &str) -> Option<crate::space::Value>) {
    let mut checked = 0;
    for (pad, side) in layout.pads.iter().flat_map(|pad| [(pad, 0), (pad, 1)]) {
        let Some(own) = &pad.sides[side] else { continue };
        let middle = |mark: &Mark| f64::from(mark.area[side] + mark.area[side + 2]) / 2.0;
        let ends = [pad.area[side], pad.area[side + 2]];
        let marks = layout.marks.iter().filter(|mark| (ends[0]..=ends[1]).contains(&(middle(mark) as i32)));
        let marks: Vec<_> = marks.filter_map(|mark| Some((middle(mark), value(mark, &own.column)?))).collect();
        for start in (ends[0]..ends[1] - 9).step_by(7) {
            let drag = [start, (start + 9 + start * 13 % 150).min(ends[1])].map(f64::from);
            let [mut from, mut to] =
                [[pad.area[0], pad.area[1]], [pad.area[2], pad.area[3]]].map(|at| at.map(f64::from));
            [from[side], to[side]] = drag;
            let conditions = layout.brushed(from, to, 0.0);
            let condition: &Condition = conditions.iter().find(|condition| condition.column == own.column).unwrap();
            let areas = layout.areas(std::slice::from_ref(condition));
            // A bar's middle is known to half a pixel, and an area's edge is rounded to one.
            let jitter = own.jitter * f64::from(ends[1] - ends[0]);
            let slack = if matches!(own.grain, brush::Grain::Bars(_)) { 1.0 } else { 0.0 };
            for (at, value) in &marks {
                let (is_selected, outside) = (condition.allowed.holds(value), (drag[0] - at).max(at - drag[1]));
                assert!(is_selected || outside > -slack, "{condition} lacks {value}");
                assert!(!is_selected || outside <= 2.0 * jitter + slack + jitter.min(1.0), "{condition} has {value}");
                let depth = |area: &[i32; 4]| (at - f64::from(area[side])).min(f64::from(area[side + 2]) - at);
                let depth = areas.iter().map(depth).fold(f64::MIN, f64::max);
                assert!(if is_selected { depth >= 0.0 } else { depth <= 0.0 }, "{condition} misplaces {value}");
                checked += usize::from(is_selected);
            }
        }
    }
    assert!(checked > 50);
}

#[test]
fn a_drag_selects_exactly_the_marks_that_it_covers() {
    let of_row = |table: &Table, mark: &Mark, column: &str| {
        let row = table.ids.iter().position(|id| Some((0, *id)) == mark.row)?;
        table.columns.iter().find(|own| own.name == column)?.cells.get(row)
    };
    // The least value that a click on the mark selects.
    let of_click = |mark: &Mark, column: &str| match &mark.selects.iter().find(|own| own.column == column)?.allowed {
        crate::tuples::Allowed::Range(least, _) => Some((*least).into()),
        crate::tuples::Allowed::Values(values) => values.first().cloned(),
    };
    let (table, fronted, size) = (search(), trade_off(), (900, 420));
    let analysis = analysed(&table, None);
    for chart in [Chart::Histogram, Chart::Mean] {
        assert_brushes_are_exact(&drawn(size, &|area, style| chart.draw(area, &analysis, style)).0, &of_click);
    }
    let columns = ["ListedTimeoutOfRequests", "SteppedNumberOfServers", "Protocol"].map(String::from);
    let parallel = Parallel::of(&Selection::of(&table, &[]).unwrap(), &columns).unwrap();
    assert_brushes_are_exact(&drawn(size, &|area, style| draw_parallel(area, &parallel, style)).0, &of_click);

    let (layout, _) = drawn(size, &|area, style| Chart::Front.draw(area, &analysed(&fronted, None), style));
    assert_brushes_are_exact(&layout, &|mark, column| of_row(&fronted, mark, column));
    for (across, up) in [("rate", "dropped_requests"), ("SteppedNumberOfServers", "Protocol")] {
        let (layout, _) = drawn(size, &|area, style| draw_scatter(area, &scatter(&table, across, up, None), style));
        assert_eq!(layout.marks.len(), 400);
        assert_brushes_are_exact(&layout, &|mark, column| of_row(&table, mark, column));
    }
}

#[test]
fn a_front_takes_most_of_its_chart() {
    let (layout, _) = drawn((350, 300), &|area, style| Chart::Front.draw(area, &analysed(&trade_off(), None), style));
    let (front, plot) = (&layout.marks[..12], layout.pads[0].area);
    assert!(front.iter().all(|mark| mark.facts.last().unwrap().1 == "yes"));
    for side in [0, 1] {
        assert!(3 * (front[0].area[side] - front[11].area[side]).abs() >= 2 * (plot[side + 2] - plot[side]));
    }
}

#[test]
fn no_text_is_clipped_or_meets_another_on_a_small_chart() {
    let assert_legible = |name: &str, draw: Drawing<'_>| {
        for size in [(340, 300), (340, 480), (900, 420)] {
            let (_, texts) = drawn(size, draw);
            for (index, (text, [left, top, right, bottom])) in texts.iter().enumerate() {
                let is_whole = *left.min(top) >= -1 && *right <= size.0 as i32 + 1 && *bottom <= size.1 as i32;
                assert!(is_whole, "{name} at {size:?} clips {text}");
                let meets = |own: &[i32; 4]| own[0] < *right && *left < own[2] && own[1] < *bottom && *top < own[3];
                let met = texts[..index].iter().find(|(_, own)| meets(own));
                assert_eq!(met, None, "{name} at {size:?}: {text}");
            }
        }
    };
    let sweep = read("max:share_of_inconsistent_nodes,Protocol,Nodes,Load", 240, |n| {
        let protocol = ["central", "hierarchical", "direct", "transitive"][n % 4];
        format!("{},{protocol},1e{},{}", 1 + n % 7, 3 * (n / 4 % 5), n / 20 % 6)
    });
    let huge = [(0.0, 3e7), (1e15, 1.0), (-1.7e308, 8e305)];
    let huge = huge.map(|(least, step)| read("max:y,x", 200, |n| format!("{:e},{n}", least + step * n as f64)));
    for (table, threshold) in
        [(search(), Some(12.0)), (trade_off(), None), (sweep, None)].into_iter().chain(huge.map(|own| (own, None)))
    {
        let mut analysis = analysed(&table, threshold);
        if threshold.is_some() {
            for part in [Part::Importance, Part::Boxes, Part::Classes] {
                analysis.add(part, &table, &Options { threshold, ..Options::default() }).unwrap();
            }
        }
        for chart in Chart::of(&analysis) {
            assert_legible(&chart.id(), &|area, style| chart.draw(area, &analysis, style));
        }
        let (_, texts) = drawn((900, 420), &|area, style| Chart::Histogram.draw(area, &analysis, style));
        assert!(texts.iter().all(|(text, _)| text.len() < 10 || text.parse::<f64>().is_err()), "{texts:?}");
    }
    let table = search();
    for (across, up, colour) in
        [("Protocol", "rate", "dropped_requests"), ("rate", "Protocol", "ListedTimeoutOfRequests")]
    {
        let scatter = scatter(&table, across, up, Some(colour));
        assert_legible(across, &|area, style| draw_scatter(area, &scatter, style));
        let (_, texts) = drawn((340, 300), &|area, style| draw_scatter(area, &scatter, style));
        assert!(["central", "direct", "transitive", "empty"].iter().all(|name| texts.iter().any(|own| own.0 == *name)));
    }
    let demonstration = Demonstration::new(4);
    assert_legible("breeding", &|area, style| draw_breeding(area, &demonstration, 1, style));
    assert_legible("race", &|area, style| draw_race(area, &demonstration, style));
}
