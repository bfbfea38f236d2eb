//! The distribution of net frequency by length, as SVG.

use std::collections::BTreeMap;
use std::path::PathBuf;

use netfreq::io::escape_for_terminal;
use netfreq::{Stats, Unit};
use plotters::prelude::*;

const BARS: RGBColor = RGBColor(0x9E, 0xC5, 0xE8);
const LINE: RGBColor = RGBColor(0xB5, 0x45, 0x00);

/// More bars than this would be thinner than a line, so lengths are then grouped.
const MAX_BARS: usize = 200;

pub fn draw(
    by_length: &BTreeMap<usize, Stats>,
    unit: Unit,
    inputs: &[PathBuf],
) -> anyhow::Result<String> {
    let histogram = Histogram::new(by_length);
    let (first, step) = (histogram.first as f64, histogram.step as f64);
    let left_edge = |bar: usize| first - 0.5 + step * bar as f64;
    let highest = histogram.bars.iter().map(Stats::occurrences).max().unwrap_or(0).max(4);
    let whole =
        |value: &f64| if value.fract() == 0.0 { grouped(*value as u64) } else { String::new() };

    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (900, 540)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title(inputs), ("sans-serif", 24))
        .margin(20)
        .x_label_area_size(50)
        .y_label_area_size(100)
        .build_cartesian_2d(
            left_edge(0)..left_edge(histogram.bars.len()),
            0.0..1.05 * highest as f64,
        )?;
    (chart.configure_mesh().disable_x_mesh().max_light_lines(0))
        .label_style(("sans-serif", 16))
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .x_desc(histogram.axis_title(unit))
        .y_desc("count")
        .draw()?;
    let bars = histogram.bars.iter().enumerate();
    let rectangle = |(bar, stats): (usize, &Stats)| {
        let corners = [
            (left_edge(bar) + 0.08 * step, 0.0),
            (left_edge(bar + 1) - 0.08 * step, stats.occurrences() as f64),
        ];
        Rectangle::new(corners, BARS.filled())
    };
    (chart
        .draw_series(bars.clone().map(rectangle))?
        .label("net occurrences (sum of net frequencies)"))
    .legend(|(x, y)| Rectangle::new([(x, y - 6), (x + 18, y + 6)], BARS.filled()));
    let points = bars.map(|(bar, stats)| (left_edge(bar) + step / 2.0, stats.strings() as f64));
    (chart.draw_series(LineSeries::new(points, LINE.filled().stroke_width(2)).point_size(2))?)
        .label("strings with positive net frequency")
        .legend(|(x, y)| PathElement::new([(x, y), (x + 18, y)], LINE.stroke_width(2)));
    (chart.configure_series_labels().position(SeriesLabelPosition::UpperRight))
        .label_font(("sans-serif", 16))
        .background_style(WHITE.mix(0.85))
        .draw()?;
    area.present()?;
    drop(chart);
    drop(area);
    Ok(svg)
}

/// The totals of equal ranges of lengths, without the long tail.
struct Histogram {
    first: usize,
    step: usize,
    bars: Vec<Stats>,
    /// The net occurrences that are longer than the last bar, and the longest.
    left_out: u64,
    longest: usize,
}

impl Histogram {
    fn new(by_length: &BTreeMap<usize, Stats>) -> Self {
        let total: u64 = by_length.values().map(Stats::occurrences).sum();
        let mut covered = 0;
        let covers_most = |(_, stats): &(&usize, &Stats)| {
            covered += stats.occurrences();
            200 * covered >= 199 * total
        };
        let last = by_length.iter().find(covers_most).map_or(1, |(&len, _)| len);
        let first = by_length
            .keys()
            .next()
            .map_or(1, |&len| if len < last / 2 { len } else { len.saturating_sub(5).max(1) });
        let span = (last - first + 1).max(10);
        let step = span.div_ceil(MAX_BARS);
        let (mut bars, mut left_out) = (vec![Stats::default(); span.div_ceil(step)], 0);
        for (&len, &stats) in by_length {
            match bars.get_mut((len - first) / step) {
                Some(bar) => *bar += stats,
                None => left_out += stats.occurrences(),
            }
        }
        Self { first, step, bars, left_out, longest: by_length.keys().last().map_or(0, |&len| len) }
    }

    fn axis_title(&self, unit: Unit) -> String {
        let symbols = match unit {
            Unit::Char => "characters",
            Unit::Byte => "bytes",
            Unit::Word => "words",
            _ => "tokens",
        };
        let mut title = format!("length in {symbols}");
        if self.step > 1 {
            title += &format!(", {} to a bar", self.step);
        }
        if self.left_out > 0 {
            let (count, longest) = (grouped(self.left_out), grouped(self.longest as u64));
            title += &format!(" (not shown: {count} longer net occurrences, up to {longest})");
        }
        title
    }
}

fn title(inputs: &[PathBuf]) -> String {
    let name = inputs.first().and_then(|path| path.file_name()).unwrap_or_default();
    // XML has no way to write control characters or these two.
    let name = name.to_string_lossy().replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    let name: String = escape_for_terminal(&name).chars().take(40).collect();
    match (&*name, inputs.len()) {
        ("" | "-", _) => "Net frequency by length".to_owned(),
        (_, 1) => format!("Net frequency by length: {name}"),
        (_, count) => format!("Net frequency by length: {name} and {} more", count - 1),
    }
}

/// A number with commas between its thousands.
fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
