//! The plots of `simscript bench`, as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const FONT: &str = "sans-serif";

/// Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 0, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const GREY: RGBColor = RGBColor(205, 205, 205);

const WIDTH: u32 = 1080;
const PANEL_HEIGHT: u32 = 320;
const HEADING_HEIGHT: u32 = 66;

/// Panels of times against sizes, on logarithmic axes that they all share.
pub struct Curves<'a> {
    pub title: &'a str,
    pub size_label: &'a str,
    pub time_label: &'a str,
    pub sizes: &'a [u32],
    /// The first few get a colour and a place in the legend, and the rest are grey.
    pub names: Vec<&'a str>,
    /// Each panel's name, and for each of `names` a time for every size up to the one at which it was cut off.
    pub panels: Vec<(&'a str, Vec<Vec<f64>>)>,
}

impl Curves<'_> {
    pub fn svg(&self) -> String {
        let columns = if self.panels.len() == 4 { 2 } else { self.panels.len().min(3) };
        let rows = self.panels.len().div_ceil(columns);
        let panel_height = if self.panels.len() == 1 { PANEL_HEIGHT * 3 / 2 } else { PANEL_HEIGHT };
        draw(HEADING_HEIGHT + panel_height * rows as u32, self.title, |page| {
            self.legend(page)?;
            let areas = page.margin(HEADING_HEIGHT, 0, 0, 0).split_evenly((rows, columns));
            areas.iter().zip(&self.panels).try_for_each(|(area, (name, curves))| self.panel(area, name, curves))
        })
    }

    fn legend(&self, page: &Area) -> Drawn {
        const LINE: i32 = 50;
        let style = TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Left, VPos::Center));
        let others = (self.names.len() > COLOURS.len()).then_some(("others", GREY));
        let mut x = 16;
        for (name, colour) in self.names.iter().copied().zip(COLOURS).chain(others) {
            page.draw(&PathElement::new([(x, LINE), (x + 16, LINE)], colour.stroke_width(3)))?;
            page.draw_text(name, &style, (x + 21, LINE))?;
            x += 34 + 7 * name.len() as i32;
        }
        let mut curves = self.panels.iter().flat_map(|(_, curves)| curves);
        if curves.any(|times| times.len() < self.sizes.len()) {
            page.draw(&Cross::new((x + 6, LINE), 4, BLACK))?;
            page.draw_text("then cut off", &style, (x + 16, LINE))?;
        }
        Ok(())
    }

    fn panel(&self, area: &Area, name: &str, curves: &[Vec<f64>]) -> Drawn {
        let times = self.panels.iter().flat_map(|(_, curves)| curves).flatten().copied();
        let sizes = self.sizes.iter().copied().map(f64::from);
        let (across, up) = (span(sizes.clone()), span(times));
        let mut chart = ChartBuilder::on(area)
            .caption(name, (FONT, 18))
            .margin(6)
            .margin_right(16)
            .x_label_area_size(38)
            .y_label_area_size(52)
            .build_cartesian_2d(
                across.log_scale().with_key_points(sizes.clone().collect()),
                up.clone().log_scale().with_key_points(round_numbers(up)),
            )?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.07))
            .label_style((FONT, 13))
            .x_desc(self.size_label)
            .y_desc(self.time_label)
            .x_label_formatter(&abbreviated)
            .y_label_formatter(&abbreviated)
            .draw()?;
        for (index, times) in curves.iter().enumerate().rev() {
            let style = COLOURS.get(index).map_or(GREY.stroke_width(1), |colour| colour.stroke_width(2));
            let points: Vec<_> = sizes.clone().zip(times.iter().copied()).collect();
            let dot = if index < COLOURS.len() || points.len() == 1 { 2 } else { 0 };
            let cut_off = points.last().filter(|_| times.len() < self.sizes.len()).copied();
            chart
                .draw_series(points.iter().filter(|_| dot > 0).map(|&point| Circle::new(point, dot, style.filled())))?;
            chart.draw_series([PathElement::new(points, style)])?;
            chart.draw_series(cut_off.map(|point| Cross::new(point, 4, style)))?;
        }
        Ok(())
    }
}

/// A logarithmic range with a margin round the values.
fn span(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    const MARGIN: f64 = 1.25;
    let lowest = values.clone().reduce(f64::min).unwrap_or(1.0).max(0.1);
    lowest / MARGIN..values.fold(lowest, f64::max) * MARGIN
}

/// The numbers in a range that are one, two or five times a power of ten.
fn round_numbers(range: Range<f64>) -> Vec<f64> {
    let all = (0..12).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    let inside: Vec<f64> = all.filter(|number| range.contains(number)).collect();
    if inside.len() < 2 { vec![range.start.ceil(), range.end.floor()] } else { inside }
}

fn abbreviated(number: &f64) -> String {
    match *number {
        1e6.. => format!("{}M", number / 1e6),
        1e3.. => format!("{}k", number / 1e3),
        _ => number.to_string(),
    }
}

pub struct Bar {
    pub name: String,
    pub length: f64,
    /// Written after the bar.
    pub label: String,
    /// Whether the length is a result, and not only the point at which the run was stopped.
    pub finished: bool,
}

/// Horizontal bars from zero, in the order given.
pub fn bars(title: &str, bars: &[Bar]) -> String {
    const TOP: i32 = 48;
    const ROW: i32 = 22;
    const LEFT: i32 = 260;
    const LONGEST: f64 = 640.0;
    // An unfinished bar may run to the edge, but must not dwarf the results.
    let longest = 1.1 * bars.iter().filter(|bar| bar.finished).map(|bar| bar.length).fold(f64::MIN_POSITIVE, f64::max);
    draw((TOP + ROW * (bars.len() as i32 + 1)) as u32, title, |page| {
        let text = |side| TextStyle::from((FONT, 16)).pos(Pos::new(side, VPos::Center));
        for (bar, top) in bars.iter().zip((TOP..).step_by(ROW as usize)) {
            let (end, middle) = (LEFT + (LONGEST * (bar.length / longest).min(1.0)) as i32, top + ROW / 2);
            let colour = if bar.finished { COLOURS[0] } else { GREY };
            page.draw(&Rectangle::new([(LEFT, top + 3), (end, top + ROW - 3)], colour.filled()))?;
            page.draw_text(&bar.name, &text(HPos::Right), (LEFT - 8, middle))?;
            page.draw_text(&bar.label, &text(HPos::Left), (end + 8, middle))?;
        }
        Ok(())
    })
}

fn draw(height: u32, title: &str, content: impl FnOnce(&Area) -> Drawn) -> String {
    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
    page.fill(&WHITE)
        .and_then(|()| page.draw_text(title, &(FONT, 22).into(), (16, 12)))
        .and_then(|()| content(&page))
        .and_then(|()| page.present())
        .expect("drawing into a string meets no error");
    drop(page);
    svg
}
