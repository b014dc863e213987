//! The report for a terminal, in one screen: the answer first, and the counters last.

use super::{BOLD, paint};
use crate::report::plot::Plot;
use crate::report::{self, COLUMNS, Counters, LOWER_BOUND};
use pcf_profiler::{Profile, Run};
use pcf_syntax::markup::{clip, wrap};
use pcf_syntax::{grouped, plural};
use unicode_width::UnicodeWidthStr;

const MOST_ROWS: usize = 10;
/// On a narrow screen the least telling columns go first.
const DROPPED_FIRST: [&str; 4] = ["allocated", "tail", "line", "total"];
const GAP: &str = "  ";
const PLOT_HEIGHT: usize = 8;
const PLOT_WIDTH: usize = 56;
const MARKS: [char; 3] = ['●', '×', '○'];

pub fn text(runs: &[Run], width: usize, color: bool) -> String {
    let mut page = Page { out: String::new(), width, color };
    page.answer(runs);
    page.findings(runs);
    if let Some(plot) = Plot::of(runs) {
        page.plot(&plot, runs);
    }
    match runs {
        [only] => {
            page.functions(&only.profile);
            page.counters(Counters::of(&only.profile));
        }
        _ => page.table(Counters::side_by_side(runs), LastColumn::Figures),
    }
    page.out
}

struct Page {
    out: String,
    width: usize,
    color: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    Plain,
    Bold,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LastColumn {
    Figures,
    Words,
}

impl Page {
    /// Text that goes on under its own indent when it is too long.
    fn line(&mut self, head: &str, text: &str, weight: Weight) {
        let mut head = head.to_owned();
        for part in wrap(text, self.width.saturating_sub(head.width())) {
            let part = paint(text[part].trim_end(), BOLD, weight == Weight::Bold && self.color);
            self.out += &format!("{head}{part}\n");
            head = " ".repeat(head.width());
        }
    }

    fn gap(&mut self) {
        self.out.push('\n');
    }

    fn answer(&mut self, runs: &[Run]) {
        for run in runs {
            self.line(&format!("{}: ", run.title()), &report::result(&run.profile), Weight::Bold);
            let cost = grouped(run.profile.counts.total());
            let growth = run.growth().map(|growth| format!("; growth {growth}")).unwrap_or_default();
            self.line("  ", &format!("cost {cost}{growth}"), Weight::Plain);
        }
        if let Some(cheapest) = report::cheapest(runs) {
            self.line("cheapest: ", &cheapest, Weight::Bold);
        }
        for note in pcf_profiler::notes(runs) {
            self.line("note: ", &format!("{}: {}", note.text, note.advice), Weight::Plain);
        }
        for advice in report::range_advice(runs) {
            self.line("note: ", &advice, Weight::Plain);
        }
    }

    fn findings(&mut self, runs: &[Run]) {
        for (finding, run) in report::findings(runs) {
            let sources = &runs[run].profile.sources;
            self.gap();
            self.line("• ", &finding.text, Weight::Bold);
            if let Some(place) = sources.place(finding.span.start) {
                self.line(
                    "  ",
                    &format!("{place}  {}", sources.quote(finding.span).unwrap_or_default()),
                    Weight::Plain,
                );
            }
            self.line("  ", &finding.advice, Weight::Plain);
        }
    }

    fn plot(&mut self, plot: &Plot, runs: &[Run]) {
        let [least, most] = plot.costs.ends();
        let margin = most.width();
        let width = PLOT_WIDTH.min(self.width.saturating_sub(margin + 3)).max(2);
        let mut grid = vec![vec![' '; width]; PLOT_HEIGHT];
        let cell = |fraction: f64, cells: usize| ((fraction * (cells - 1) as f64).round() as usize).min(cells - 1);
        // The first curve is drawn last, over the others.
        for (curve, mark) in plot.curves.iter().zip(MARKS).rev() {
            for (x, y) in curve {
                grid[PLOT_HEIGHT - 1 - cell(*y, PLOT_HEIGHT)][cell(*x, width)] = mark;
            }
        }
        self.gap();
        self.line("", &format!("{} against {}", plot.costs.title(), plot.inputs.title()), Weight::Bold);
        let mut labels = vec![String::new(); PLOT_HEIGHT];
        labels[0] = most;
        labels[PLOT_HEIGHT - 1] = least;
        for (label, row) in labels.iter().zip(&grid) {
            self.out += &format!("{label:>margin$} │{}\n", String::from_iter(row).trim_end());
        }
        let [first, last] = plot.inputs.ends();
        let indent = " ".repeat(margin);
        let rest = width.saturating_sub(first.width());
        self.out += &format!("{indent} └{}\n{indent}  {first}{last:>rest$}\n", "─".repeat(width));
        if runs.len() > 1 {
            let key = |(run, mark): (&Run, char)| format!("{mark} by {}", run.profile.strategy.name());
            self.line(
                &format!("{indent}  "),
                &runs.iter().zip(MARKS).map(key).collect::<Vec<_>>().join("   "),
                Weight::Plain,
            );
        }
    }

    fn functions(&mut self, profile: &Profile) {
        let (own, of_prelude) = report::rows(profile);
        let mut table: Vec<Vec<String>> = vec![COLUMNS.map(String::from).into()];
        for row in own.iter().take(MOST_ROWS) {
            table.push(report::cells(profile, row).map(|cell| cell.text).into());
        }
        for name in DROPPED_FIRST {
            if width_of(&table) > self.width
                && let Some(column) = table[0].iter().position(|heading| heading == name)
            {
                for row in &mut table {
                    row.remove(column);
                }
            }
        }
        let has_lower_bound = table.iter().flatten().any(|cell| cell.starts_with('≥'));
        if own.is_empty() && !of_prelude.is_empty() {
            self.gap();
        } else if !own.is_empty() {
            self.table(table, LastColumn::Words);
        }
        if own.len() > MOST_ROWS {
            let more = plural(own.len() - MOST_ROWS, "more function");
            self.line("", &format!("{more} of less cost; the HTML report has them"), Weight::Plain);
        }
        if !of_prelude.is_empty() {
            self.line("", &report::prelude_summary(profile, &of_prelude), Weight::Plain);
        }
        if has_lower_bound {
            self.line("", LOWER_BOUND, Weight::Plain);
        }
    }

    fn counters(&mut self, counters: Counters) {
        let list = |figures: &[(&str, String)]| {
            figures.iter().map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
        };
        self.gap();
        self.line(
            "counts  ",
            &format!("{}; fix unfoldings {}", list(&counters.counts), counters.unfoldings),
            Weight::Plain,
        );
        self.line("thunks  ", &list(&counters.thunks), Weight::Plain);
        self.line("memory  ", &list(&counters.memory), Weight::Plain);
        self.line("time    ", &counters.time, Weight::Plain);
    }

    /// Words are set to the left, and figures to the right. The first column is words.
    fn table(&mut self, table: Vec<Vec<String>>, last: LastColumn) {
        let widths = widths(&table);
        let is_words = |column: usize| column == 0 || (last == LastColumn::Words && column + 1 == widths.len());
        self.gap();
        let mut weight = Weight::Bold;
        for row in table {
            let mut cells = Vec::new();
            for (column, cell) in row.into_iter().enumerate() {
                let padding = " ".repeat(widths[column] - cell.width());
                cells.push(if is_words(column) { cell + &padding } else { padding + &cell });
            }
            self.line("", &clip(cells.join(GAP).trim_end(), self.width), weight);
            weight = Weight::Plain;
        }
    }
}

fn widths(table: &[Vec<String>]) -> Vec<usize> {
    (0..table[0].len()).map(|column| table.iter().map(|row| row[column].width()).max().unwrap_or(0)).collect()
}

fn width_of(table: &[Vec<String>]) -> usize {
    widths(table).iter().sum::<usize>() + GAP.len() * (table[0].len() - 1)
}
