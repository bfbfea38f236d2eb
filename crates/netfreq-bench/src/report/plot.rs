//! A plot, and its SVG.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::combinators::WithKeyPoints;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use serde::Serialize;

use crate::text::{grouped, printable};

/// Okabe and Ito's colours, which stay distinct with colour blindness.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(60, 60, 60),
    RGBColor(230, 159, 0),
];
const FONT: &str = "sans-serif";

#[derive(Debug, Serialize)]
pub struct Plot {
    /// Part of its file name.
    pub id: String,
    pub title: String,
    /// The label of the data.
    pub subtitle: String,
    pub x: Axis,
    pub y: Axis,
    pub shape: Shape,
    pub series: Vec<Series>,
}

#[derive(Debug, Serialize)]
pub struct Axis {
    label: String,
    logarithmic: bool,
}

impl Axis {
    pub fn linear(label: &str) -> Self {
        Self { label: label.to_owned(), logarithmic: false }
    }

    pub fn logarithmic(label: &str) -> Self {
        Self { label: label.to_owned(), logarithmic: true }
    }

    fn range(&self, values: impl Iterator<Item = f64>, headroom: f64) -> Range<f64> {
        let positive = values.filter(|&value| value > 0.0);
        let (low, high) = positive.fold((f64::MAX, 0.0), |(a, b), v| (v.min(a), v.max(b)));
        match self.logarithmic {
            _ if high == 0.0 => 1.0..10.0,
            true => low / 1.3..(high * 1.3).max(low * 5.0),
            false => 0.0..high * headroom,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    Lines,
    /// The series share their x values, and each stands on those before it.
    StackedBars,
}

#[derive(Debug, Serialize)]
pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
    /// The paper's, which are drawn as rings.
    pub published: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(name: &str, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.to_owned(), points, published: Vec::new() }
    }
}

impl Plot {
    pub fn svg(&self) -> Result<String> {
        let mut svg = String::new();
        {
            let page = SVGBackend::with_string(&mut svg, (720, 460)).into_drawing_area();
            page.fill(&WHITE)?;
            let area = page.margin(8, 0, 0, 0).titled(&printable(&self.title), (FONT, 22))?;
            let area = area.titled(&printable(&self.subtitle), (FONT, 18))?;
            let mut points = self.tops().concat();
            points.extend(self.series.iter().flat_map(|series| &series.published));
            let x = self.x.range(points.iter().map(|point| point.0), 1.03);
            let y = self.y.range(points.iter().map(|point| point.1), 1.1);
            match (self.x.logarithmic, self.y.logarithmic) {
                (false, false) => self.draw(&area, x, y),
                (false, true) => self.draw(&area, x, logarithmic(y)),
                (true, false) => self.draw(&area, logarithmic(x), y),
                (true, true) => self.draw(&area, logarithmic(x), logarithmic(y)),
            }?;
            page.present()?;
        }
        Ok(svg)
    }

    /// Where each point is drawn: for stacked bars, on top of the earlier series.
    fn tops(&self) -> Vec<Vec<(f64, f64)>> {
        let mut tops: Vec<Vec<(f64, f64)>> = Vec::new();
        for series in &self.series {
            let mut points = series.points.clone();
            if let (Shape::StackedBars, Some(below)) = (self.shape, tops.last()) {
                points.iter_mut().zip(below).for_each(|(point, below)| point.1 += below.1);
            }
            tops.push(points);
        }
        tops
    }

    fn draw<X, Y>(&self, area: &DrawingArea<SVGBackend<'_>, Shift>, x: X, y: Y) -> Result<()>
    where
        X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let mut chart = (ChartBuilder::on(area).margin(12).margin_right(28))
            .x_label_area_size(48)
            .y_label_area_size(68)
            .build_cartesian_2d(x, y)?;
        (chart.configure_mesh().x_desc(printable(&self.x.label)).y_desc(printable(&self.y.label)))
            .label_style((FONT, 17))
            .axis_desc_style((FONT, 19))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        for ((series, tops), colour) in self.series.iter().zip(self.tops()).zip(COLOURS) {
            let drawn = if self.shape == Shape::Lines {
                chart.draw_series(
                    LineSeries::new(tops, colour.filled().stroke_width(2)).point_size(2),
                )
            } else {
                chart.draw_series(tops.iter().zip(&series.points).map(|(&(x, top), &(_, y))| {
                    Rectangle::new([(x - 0.4, top - y), (x + 0.4, top)], colour.filled())
                }))
            };
            let swatch =
                move |(x, y)| Rectangle::new([(x, y - 5), (x + 16, y + 5)], colour.filled());
            drawn?.label(printable(&series.name)).legend(swatch);
            let ring = |&point| Circle::new(point, 6, colour.stroke_width(2));
            chart.draw_series(series.published.iter().map(ring))?;
        }
        if self.series.iter().any(|series| !series.published.is_empty()) {
            let ring = |(x, y)| Circle::new((x + 8, y), 6, BLACK.stroke_width(2));
            chart.draw_series(LineSeries::new([], BLACK))?.label("published").legend(ring);
        }
        let rises = |series: &Series| {
            series.points.first().map(|p| p.1) < series.points.last().map(|p| p.1)
        };
        let corner = match self.shape {
            Shape::Lines if self.series.iter().any(rises) => SeriesLabelPosition::UpperLeft,
            _ => SeriesLabelPosition::UpperRight,
        };
        (chart.configure_series_labels().position(corner).label_font((FONT, 18)))
            .background_style(WHITE.mix(0.9))
            .border_style(BLACK.mix(0.3))
            .draw()?;
        Ok(())
    }
}

/// A logarithmic axis with ticks at 1, 2 and 5 where there is room for them.
fn logarithmic(range: Range<f64>) -> WithKeyPoints<LogCoord<f64>> {
    let steps: &[f64] = if range.end < range.start * 2000.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let ticks = (-6..12).flat_map(|power| steps.iter().map(move |step| step * 10_f64.powi(power)));
    let ticks = ticks.filter(|tick| range.contains(tick)).collect();
    range.log_scale().with_key_points(ticks)
}

fn tick(value: &f64) -> String {
    let rounded = (value * 1e6).round() / 1e6;
    match rounded {
        1e6.. if rounded % 1e6 == 0.0 => format!("{} M", grouped(rounded / 1e6)),
        _ if rounded.fract() == 0.0 => grouped(rounded),
        _ => rounded.to_string(),
    }
}
