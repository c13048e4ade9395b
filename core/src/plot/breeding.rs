//! One step of the genetic algorithm, bit by bit, and its progress beside random search.

use super::axes;
use super::key::{self, Shape};
use super::{Drawn, Mark, Style};
use crate::search::{Demonstration, Individual, Origin};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// Fills `area` with the parents and their children. The child at `followed` is traced to its parents in colour.
pub fn draw_breeding<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    demonstration: &Demonstration,
    followed: usize,
    style: &Style,
) -> Drawn<B> {
    area.fill(&style.paper())?;
    let (colours, flipped) = ([style.series(0), style.series(4)], style.ink());
    let entries = [
        ("one parent".into(), colours[0], Shape::Square),
        ("the other".into(), colours[1], Shape::Square),
        ("mutated".into(), flipped, Shape::Ring),
    ];
    let area = key::draw(area, &entries, style)?;
    let ((width, height), base) = (area.dim_in_pixel(), area.get_base_pixel());
    let (width, height) = (width as i32, height as i32);

    let Demonstration { parents, children, .. } = demonstration;
    let (bits, score_width, top) = (parents[0].bits.len() as i32, style.px(21.0), style.px(26.0));
    let cell = ((width * 45 / 100 - score_width) / bits).max(1);
    let (row, strip) = ((height - top) / parents.len() as i32, cell * bits);
    let lefts = [score_width, width - score_width - strip];
    let middle = |place: usize| top + row * place as i32 + row / 2;
    let half = (row * 3 / 8).min(style.px(9.0));
    let parents_of = |child: &Individual| match &child.origin {
        Origin::Child { parents, .. } => parents.to_vec(),
        Origin::Elite(parent) => vec![*parent],
        Origin::Random => Vec::new(),
    };
    let followed = followed.min(children.len() - 1);
    let traced = parents_of(&children[followed]);

    for (place, child) in children.iter().enumerate() {
        for (parent, colour) in parents_of(child).into_iter().zip(colours) {
            let ends = [(lefts[0] + strip + style.px(3.0), middle(parent)), (lefts[1] - style.px(3.0), middle(place))];
            let pen = if place == followed {
                style.line(colour, 2.5)
            } else {
                style.muted().mix(0.3).stroke_width(style.px(1.0) as u32)
            };
            area.draw(&PathElement::new(ends, pen))?;
        }
    }
    for (side, individuals) in [parents, children].into_iter().enumerate() {
        let (left, generation) = (lefts[side], demonstration.generation() + side - 1);
        let title = (left + strip / 2, top / 2 + style.px(2.0));
        area.draw(&Text::new(
            format!("generation {generation}"),
            title,
            axes::anchored(style, style.ink(), HPos::Center),
        ))?;
        for (place, individual) in individuals.iter().enumerate() {
            let (y, own_parents) = (middle(place), parents_of(individual));
            let mut mutated = Vec::new();
            for (bit, is_one) in individual.bits.iter().enumerate() {
                let source = if side == 1 { demonstration.source_of(individual, bit) } else { None };
                let among = |parents: &[usize], parent: usize| parents.iter().position(|own| *own == parent);
                let tint = match source {
                    Some((parent, _)) => among(&own_parents, parent).filter(|_| place == followed),
                    None => among(&traced, place),
                };
                let colour = tint.map_or(style.muted(), |which| colours[which]).mix(if *is_one { 1.0 } else { 0.18 });
                let x = left + cell * bit as i32;
                let corners = [(x, y - half), (x + cell - i32::from(cell > 3), y + half)];
                area.draw(&Rectangle::new(corners, colour.filled()))?;
                if source.is_some_and(|(_, is_flipped)| is_flipped) {
                    mutated.push((x + cell / 2, y));
                }
            }
            // A ring goes over the strip, since a narrow bit has no room for an outline.
            let radius = (cell * 2 / 3).max(style.px(5.0)).min(half + style.px(2.0));
            mutated.iter().try_for_each(|at| Shape::Ring.draw(&area, *at, radius, flipped.to_rgba(), style))?;
            let (x, anchor) = [(left - style.px(5.0), HPos::Right), (left + strip + style.px(5.0), HPos::Left)][side];
            area.draw(&Text::new(individual.score().to_string(), (x, y), axes::anchored(style, style.ink(), anchor)))?;

            let text: String = individual.bits.iter().map(|is_one| if *is_one { '1' } else { '0' }).collect();
            let mark = Mark::over((base.0 + left, base.1 + y - row / 2), (base.0 + left + strip, base.1 + y + row / 2));
            let mark = mark.fact("individual", format!("{generation}:{}", place + 1)).fact("bits", text);
            let mark = mark.fact("score", individual.score());
            style.mark([match side {
                0 => {
                    mark.fact("times picked", children.iter().flat_map(parents_of).filter(|own| *own == place).count())
                }
                _ => mark.fact("origin", in_words(&individual.origin)).fact("mutations", mutated.len()),
            }]);
        }
    }
    area.present()
}

fn in_words(origin: &Origin) -> String {
    match origin {
        Origin::Random => "drawn at random".into(),
        Origin::Elite(parent) => format!("the elite: a copy of {}", parent + 1),
        Origin::Child { parents: [one, other], cuts } => {
            let cuts = cuts.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
            format!("{} and {}, cut after bits {cuts}", one + 1, other + 1)
        }
    }
}

/// Fills `area` with the best score so far of the genetic algorithm and of random search.
pub fn draw_race<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    demonstration: &Demonstration,
    style: &Style,
) -> Drawn<B> {
    area.fill(&style.paper())?;
    let line = |side: usize, name: &str| {
        (
            name.to_owned(),
            (1..).zip(&demonstration.bests).map(|(number, bests)| (f64::from(number), bests[side])).collect(),
        )
    };
    super::dynamics::lines(
        area,
        &[line(0, "genetic algorithm"), line(1, "random search")],
        ["generation", "best score (ones)"],
        None,
        style,
    )?;
    area.present()
}
