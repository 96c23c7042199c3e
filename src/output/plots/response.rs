//! The simulation and its rivals against feed and diameter.

use super::{axis, curve, load_axis};
use crate::output::figure::colour::{self, INK};
use crate::output::figure::field::Field;
use crate::output::figure::{Figure, Mark, Panel};
use crate::study::shared::response_curves::{Curve, Response, Section, Surface};
use crate::units::Dimension::{Feed, Length};
use crate::units::Load;
use crate::units::display::{UnitSystem, title};
use ndarray::Array2;

/// `marked` names the section's points.
fn curves(section: &Section, load: Load, marked: &str, units: UnitSystem) -> Panel {
    let (info, marks) = (section.key.info(), &section.marks);
    let dimensions = [info.dimension, load.dimension()];
    let line = |(index, model): (usize, &Curve)| {
        let points = curve(&section.values, &model.loads[load], dimensions, units);
        Mark::line(points, colour::series(index)).dashed(!model.is_simulation).labelled(&model.name)
    };
    let dots =
        curve(marks.iter().map(|(value, _)| value), marks.iter().map(|(_, loads)| &loads[load]), dimensions, units);
    Panel::new(axis(info.name, info.dimension, units), load_axis(load, units))
        .with(section.curves.iter().enumerate().map(line))
        .with([Mark::dots(dots, INK, 0).labelled(marked)])
}

pub fn around_job(subject: &str, response: &Response, units: UnitSystem) -> Vec<Figure> {
    let panels = Load::ALL
        .into_iter()
        .flat_map(|load| response.sections.iter().map(move |section| curves(section, load, "This job", units)));
    vec![
        Figure::grid("models", format!("{subject}: the models against feed and diameter"), 2, panels),
        surfaces(subject, &response.surface, units).noted("The simulation."),
    ]
}

/// Each measured load against feed, in a panel for each diameter.
pub fn by_feed(subject: &str, response: &Response, units: UnitSystem) -> Vec<Figure> {
    let is_measured = |load: &Load| {
        response.sections.iter().flat_map(|section| &section.marks).any(|(_, loads)| !loads[*load].is_nan())
    };
    let figure = |load: Load| {
        let panel = |section: &Section| {
            curves(section, load, "Measured", units)
                .titled(format!("Diameter {}", units.show(Length, section.diameter)))
        };
        let name = if load == Load::Thrust { "thrust-by-feed" } else { "torque-by-feed" };
        Figure::grid(name, format!("{subject}: {} against feed", load.name()), 3, response.sections.iter().map(panel))
    };
    Load::ALL.into_iter().filter(is_measured).map(figure).collect()
}

pub fn surface_figure(subject: &str, panels: impl IntoIterator<Item = Panel>) -> Figure {
    let figure = Figure::grid("surfaces", format!("{subject}: response surfaces"), 2, panels);
    Figure { size: if figure.panels.len() == 1 { [620.0, 480.0] } else { [900.0, 370.0] }, ..figure }
}

pub fn surfaces(subject: &str, surface: &Surface, units: UnitSystem) -> Figure {
    let panel = |load: Load| {
        let (feed, size, value) = (
            |feed| units.convert(Feed, feed),
            |size| units.convert(Length, size),
            |value| units.convert(load.dimension(), value),
        );
        Field {
            labels: [
                units.label("Feed", Feed),
                units.label("Diameter", Length),
                units.label(&title(load.name()), load.dimension()),
            ],
            values: Array2::from_shape_fn((surface.feeds.len(), surface.diameters.len()), |(x, y)| {
                value(surface.loads[y][load][x])
            }),
            xs: surface.feeds.iter().copied().map(feed).collect(),
            ys: surface.diameters.iter().copied().map(size).collect(),
        }
        .surface(
            &surface.marks.iter().map(|(x, y, loads)| [feed(*x), size(*y), value(loads[load])]).collect::<Vec<_>>(),
        )
    };
    surface_figure(subject, Load::ALL.map(panel))
}
