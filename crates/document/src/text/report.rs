//! The report for a terminal, in one screen.

use super::{BOLD, paint};
use crate::report::plot::Plot;
use crate::report::{COLUMNS, LOWER_BOUND, cells, figures};
use pcf_profiler::{Finding, Profile, Run};
use pcf_syntax::markup::{clip, wrap};
use pcf_syntax::plural;
use unicode_width::UnicodeWidthStr;

const MOST_ROWS: usize = 10;
const PLOT_HEIGHT: usize = 8;
const PLOT_WIDTH: usize = 56;
const MARKS: [char; 3] = ['●', '×', '○'];

pub fn text(runs: &[Run], width: usize, color: bool) -> String {
    let mut page = Page { out: String::new(), width, color };
    match runs {
        [only] => page.single(only),
        _ => page.side_by_side(runs),
    }
    if let Some(plot) = Plot::of(runs) {
        page.plot(&plot, runs);
    }
    page.findings(runs);
    page.out
}

struct Page {
    out: String,
    width: usize,
    color: bool,
}

impl Page {
    /// Text that goes on under its own indent when it is too long.
    fn line(&mut self, head: &str, text: &str, is_bold: bool) {
        for (index, part) in wrap(text, self.width.saturating_sub(head.width())).into_iter().enumerate() {
            let head = if index == 0 { head.to_owned() } else { " ".repeat(head.width()) };
            let part = text[part].trim_end();
            self.out += &format!("{head}{}\n", paint(part, BOLD, is_bold && self.color));
        }
    }

    fn single(&mut self, run: &Run) {
        let [result, cost, rest @ ..] = figures(&run.profile);
        let list = |part: &[(&str, String)]| {
            part.iter().map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
        };
        self.line(&format!("{}: ", run.title()), &result.1, true);
        self.line("cost    ", &format!("{} ({}); {}", cost.1, list(&rest[..3]), list(&rest[3..4])), false);
        self.line("thunks  ", &list(&rest[4..7]).replace("thunks ", ""), false);
        self.line("memory  ", &list(&rest[7..11]), false);
        self.line("time    ", &rest[11].1, false);
        self.functions(&run.profile);
    }

    fn functions(&mut self, profile: &Profile) {
        let shown: Vec<_> = profile.rows.iter().filter(|row| row.is_function || row.own > 0).collect();
        let mut table: Vec<Vec<String>> = vec![COLUMNS.map(String::from).into()];
        table.extend(shown.iter().take(MOST_ROWS).map(|row| cells(profile, row).map(|cell| cell.0).into()));
        // On a narrow screen the least telling columns go first: allocated, tail, line, total.
        for dropped in ["allocated", "tail", "line", "total"] {
            if let Some(column) = table[0]
                .iter()
                .position(|name| name == dropped)
                .filter(|_| widths(&table).iter().map(|width| width + 2).sum::<usize>() > self.width + 2)
            {
                for row in &mut table {
                    row.remove(column);
                }
            }
        }
        if !shown.is_empty() {
            self.out.push('\n');
            self.table(&table, true);
        }
        if shown.len() > MOST_ROWS {
            self.line(
                "",
                &format!(
                    "and {} of less cost; `-o report.html` has them",
                    plural(shown.len() - MOST_ROWS, "more function")
                ),
                false,
            );
        }
        if table.iter().flatten().any(|cell| cell.starts_with('≥')) {
            self.line("", LOWER_BOUND, false);
        }
    }

    /// The first column is set to the left, and so is the last if it is words.
    fn table(&mut self, table: &[Vec<String>], ends_in_words: bool) {
        let widths = widths(table);
        for (index, row) in table.iter().enumerate() {
            let padded = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
                let padding = " ".repeat(width - cell.width());
                if column == 0 || (ends_in_words && column + 1 == row.len()) {
                    format!("{cell}{padding}")
                } else {
                    format!("{padding}{cell}")
                }
            });
            self.line("", &clip(padded.collect::<Vec<_>>().join("  ").trim_end(), self.width), index == 0);
        }
    }

    fn side_by_side(&mut self, runs: &[Run]) {
        let columns: Vec<_> = runs.iter().map(|run| figures(&run.profile)).collect();
        let widest = self.width.saturating_sub(16) / runs.len() - 2;
        let mut table = vec![[String::new()].into_iter().chain(runs.iter().map(Run::title)).collect::<Vec<_>>()];
        for (index, (name, _)) in columns[0].iter().enumerate() {
            table.push(
                [name.to_string()]
                    .into_iter()
                    .chain(columns.iter().map(|figures| clip(&figures[index].1, widest)))
                    .collect(),
            );
        }
        self.table(&table, false);
        let finished = || runs.iter().map(|run| &run.profile).filter(|profile| profile.outcome.is_ok());
        if let Some(least) = finished().map(|profile| profile.counts.total()).min() {
            let winners: Vec<&str> = finished()
                .filter(|profile| profile.counts.total() == least)
                .map(|profile| profile.strategy.name())
                .collect();
            self.out.push('\n');
            self.line("cheapest: ", &format!("by {}", winners.join(" and by ")), true);
        }
    }

    fn plot(&mut self, plot: &Plot, runs: &[Run]) {
        let margin = plot.costs[1].width();
        let width = PLOT_WIDTH.min(self.width.saturating_sub(margin + 3)).max(2);
        let mut grid = vec![vec![' '; width]; PLOT_HEIGHT];
        for (curve, mark) in plot.curves.iter().zip(MARKS).rev() {
            let cell = |fraction: f64, cells: usize| ((fraction * (cells - 1) as f64).round() as usize).min(cells - 1);
            for (x, y) in curve {
                grid[PLOT_HEIGHT - 1 - cell(*y, PLOT_HEIGHT)][cell(*x, width)] = mark;
            }
        }
        self.out.push('\n');
        self.line("", plot.caption(), true);
        for (index, row) in grid.iter().enumerate() {
            let label = if index == 0 {
                &plot.costs[1]
            } else if index + 1 == PLOT_HEIGHT {
                &plot.costs[0]
            } else {
                ""
            };
            self.out += &format!("{label:>margin$} │{}\n", row.iter().collect::<String>().trim_end());
        }
        let [first, last] = &plot.inputs;
        let indent = " ".repeat(margin);
        let gap = width.saturating_sub(first.width());
        self.out += &format!("{indent} └{}\n{indent}  {first}{last:>gap$}\n", "─".repeat(width));
        for (run, mark) in runs.iter().zip(MARKS) {
            self.line(&format!("{mark} by {}: ", run.profile.strategy.name()), &run.growth().unwrap_or_default(), true);
        }
    }

    /// A finding that several strategies share is told once.
    fn findings(&mut self, runs: &[Run]) {
        let mut findings: Vec<(Finding, Vec<&Profile>)> = Vec::new();
        for (finding, profile) in
            runs.iter().flat_map(|run| run.profile.findings().into_iter().map(|finding| (finding, &run.profile)))
        {
            match findings.iter_mut().find(|(known, _)| (known.span, &known.text) == (finding.span, &finding.text)) {
                Some((_, profiles)) => profiles.push(profile),
                None => findings.push((finding, vec![profile])),
            }
        }
        for (finding, profiles) in findings {
            let (names, sources): (Vec<&str>, _) =
                (profiles.iter().map(|profile| profile.strategy.name()).collect(), &profiles[0].sources);
            let needs_strategy = names.len() < runs.len() && !finding.text.starts_with("by ");
            self.out.push('\n');
            self.line(
                "• ",
                &if needs_strategy { format!("by {}, {}", names.join(" and by "), finding.text) } else { finding.text },
                true,
            );
            if let Some(place) = sources.place(finding.span.start) {
                self.line("  ", &format!("{place}  {}", sources.quote(finding.span).unwrap_or_default()), false);
            }
            self.line("  ", finding.advice, false);
        }
    }
}

fn widths(table: &[Vec<String>]) -> Vec<usize> {
    (0..table[0].len()).map(|column| table.iter().map(|row| row[column].width()).max().unwrap_or(0)).collect()
}
