//! A schedule as an SVG chart: machines by time, a colour for each job, and the critical path outlined.

use std::fmt::{self, Write};

use crate::{Schedule, Shop, Time};

const MARGIN: f64 = 52.0;
const HEADER: f64 = 64.0;
const ROW: f64 = 34.0;
const BAR: f64 = 24.0;
const LEGEND_CELL: [f64; 2] = [52.0, 20.0];
/// The chart is as wide as gives an average operation this many pixels, within the two limits below.
const OPERATION_WIDTH: f64 = 24.0;
const WIDTHS: [f64; 2] = [800.0, 4000.0];
const DIGIT_WIDTH: f64 = 6.2;
const TICK_SPACING: f64 = 70.0;
/// More colours than this cannot be told apart, so they get no legend.
const MOST_JOBS_IN_LEGEND: usize = 100;
const STYLE: &str = "text{font:12px sans-serif;fill:#222}.title{font-size:16px;font-weight:bold}\
    .job{font-size:10px;text-anchor:middle;pointer-events:none}.tick{text-anchor:middle}.machine{text-anchor:end}\
    .grid{stroke:#ddd}.bar{stroke:#fff;stroke-width:.5}.critical{fill:none;stroke:#000;stroke-width:2;pointer-events:none}\
    .link{stroke:#000;stroke-dasharray:3 2}";

/// Draws a valid schedule. Jobs and machines are counted from 0.
pub fn gantt_svg(shop: &Shop, schedule: &Schedule, title: &str) -> String {
    let makespan = schedule.makespan(shop).max(1);
    let work: Time = shop.operations().map(|operation| operation.duration).sum();
    let mean_duration = work.max(1) as f64 / shop.operations().count() as f64;
    let width = (OPERATION_WIDTH * makespan as f64 / mean_duration).clamp(WIDTHS[0], WIDTHS[1]).round();
    let mut chart = Chart { shop, schedule, makespan, width, svg: String::new() };
    chart.draw(title).expect("a string accepts any text");
    chart.svg
}

struct Chart<'a> {
    shop: &'a Shop,
    schedule: &'a Schedule,
    makespan: Time,
    /// Of the time axis.
    width: f64,
    svg: String,
}

impl Chart<'_> {
    fn x(&self, time: Time) -> f64 {
        MARGIN + self.width * time as f64 / self.makespan as f64
    }

    /// The top of the bars of a machine.
    fn y(machine: usize) -> f64 {
        HEADER + ROW * machine as f64 + (ROW - BAR) / 2.0
    }

    /// The left, top and width of the bar of an operation.
    fn bar(&self, (job, step): (usize, usize)) -> [f64; 3] {
        let (operation, start) = (self.shop.jobs[job][step], self.schedule.starts[job][step]);
        [self.x(start), Self::y(operation.machine), self.x(start + operation.duration) - self.x(start)]
    }

    fn draw(&mut self, title: &str) -> fmt::Result {
        let axis = HEADER + ROW * self.shop.machines as f64;
        let listed_jobs = if self.shop.jobs.len() <= MOST_JOBS_IN_LEGEND { self.shop.jobs.len() } else { 0 };
        let columns = (self.width / LEGEND_CELL[0]) as usize;
        let (width, height) =
            (self.width + 2.0 * MARGIN, axis + 44.0 + LEGEND_CELL[1] * listed_jobs.div_ceil(columns) as f64);
        writeln!(
            self.svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}">"#
        )?;
        writeln!(self.svg, r#"<style>{STYLE}</style><rect width="100%" height="100%" fill="white"/>"#)?;
        writeln!(self.svg, r#"<text class="title" x="{MARGIN}" y="26">{}</text>"#, escaped(title))?;
        writeln!(self.svg, r#"<rect class="critical" x="{MARGIN}" y="39" width="22" height="12"/>"#)?;
        writeln!(
            self.svg,
            r#"<text x="{}" y="49">critical path; bars show the number of their job</text>"#,
            MARGIN + 30.0
        )?;
        self.draw_axes(axis)?;
        self.draw_bars()?;
        self.draw_critical_path()?;
        for job in 0..listed_jobs {
            let x = MARGIN + LEGEND_CELL[0] * (job % columns) as f64;
            let y = axis + 34.0 + LEGEND_CELL[1] * (job / columns) as f64;
            write!(self.svg, r#"<rect x="{x}" y="{y}" width="14" height="14" fill="{}"/>"#, colour(job))?;
            writeln!(self.svg, r#"<text x="{}" y="{}">J{job}</text>"#, x + 18.0, y + 11.0)?;
        }
        writeln!(self.svg, "</svg>")
    }

    fn draw_axes(&mut self, axis: f64) -> fmt::Result {
        for machine in 0..self.shop.machines {
            let (x, y) = (MARGIN - 8.0, Self::y(machine) + BAR / 2.0 + 4.0);
            writeln!(self.svg, r#"<text class="machine" x="{x}" y="{y}">M{machine}</text>"#)?;
        }
        let spacing = TICK_SPACING.max(2.0 * DIGIT_WIDTH * self.makespan.to_string().len() as f64);
        let mut round_steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * Time::pow(10, power)));
        let step = round_steps.find(|&step| self.x(step) - MARGIN >= spacing).expect("the steps grow without end");
        let mut ticks: Vec<Time> = (0..self.makespan).step_by(step as usize).collect();
        ticks.retain(|&tick| self.x(self.makespan) - self.x(tick) > 0.6 * spacing);
        for time in ticks.into_iter().chain([self.makespan]) {
            let x = self.x(time);
            write!(self.svg, r#"<path class="grid" d="M{x:.1} {HEADER}V{}"/>"#, axis + 4.0)?;
            writeln!(self.svg, r#"<text class="tick" x="{x:.1}" y="{}">{time}</text>"#, axis + 18.0)?;
        }
        Ok(())
    }

    fn draw_bars(&mut self) -> fmt::Result {
        for (job, step) in self.shop.by_machine().into_iter().flatten() {
            let [x, y, width] = self.bar((job, step));
            let (start, fill) = (self.schedule.starts[job][step], colour(job));
            let end = start + self.shop.jobs[job][step].duration;
            write!(
                self.svg,
                r#"<rect class="bar" x="{x:.2}" y="{y}" width="{width:.2}" height="{BAR}" fill="{fill}">"#
            )?;
            writeln!(self.svg, "<title>job {job}, operation {step}: {start} to {end}</title></rect>")?;
            if width >= DIGIT_WIDTH * job.to_string().len() as f64 + 2.0 {
                let (x, y) = (x + width / 2.0, y + BAR / 2.0 + 3.5);
                writeln!(self.svg, r#"<text class="job" x="{x:.1}" y="{y}">{job}</text>"#)?;
            }
        }
        Ok(())
    }

    fn draw_critical_path(&mut self) -> fmt::Result {
        let mut previous_y = None;
        for operation in self.schedule.critical_path(self.shop) {
            let [x, y, width] = self.bar(operation);
            if let Some(from) = previous_y.replace(y).filter(|&from| from != y) {
                writeln!(self.svg, r#"<path class="link" d="M{x:.2} {}V{}"/>"#, from.min(y) + BAR, from.max(y))?;
            }
            writeln!(self.svg, r#"<rect class="critical" x="{x:.2}" y="{y}" width="{width:.2}" height="{BAR}"/>"#)?;
        }
        Ok(())
    }
}

/// Hues a golden angle apart, in three lightnesses that all carry dark text.
fn colour(job: usize) -> String {
    format!("hsl({:.0},70%,{}%)", (210.0 + 137.508 * job as f64) % 360.0, [75, 68, 84][job % 3])
}

fn escaped(text: &str) -> String {
    let is_allowed = |character: &char| !character.is_control() && !matches!(character, '\u{fffe}' | '\u{ffff}');
    text.chars().filter(is_allowed).collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shop_of;

    #[test]
    fn every_operation_has_a_bar_and_the_title_stays_text() {
        let shop = shop_of(&[&[(0, 3), (1, 2)], &[(1, 1), (0, 1)]]);
        let svg = gantt_svg(&shop, &Schedule { starts: vec![vec![0, 3], vec![0, 3]] }, "<a>&\u{1}");

        assert_eq!(svg.matches(r#"class="bar""#).count(), 4);
        assert_eq!(svg.matches(r#"class="link""#).count(), 1);
        assert!(svg.contains(">&lt;a&gt;&amp;</text>"));
    }
}
