//! Colouring features by a property, and the legend of those colours.

use super::{Canvas, Colour, EDGE, PAPER};
use crate::io::{FileError, Value};
use crate::sorting::sort_stably;
use std::{collections::HashMap, format, string::String, vec, vec::Vec};

/// From light to dark.
const RAMP: [Colour; 6] = [
    [0xfb, 0xf3, 0xc9],
    [0xcf, 0xe5, 0xa9],
    [0x8c, 0xcb, 0xa8],
    [0x4d, 0xa7, 0xb5],
    [0x35, 0x78, 0xad],
    [0x2e, 0x48, 0x8c],
];
const OTHER: Colour = [0xd4, 0xd4, 0xd4];
const MOST_LETTERS: usize = 28;

pub(super) struct Legend {
    title: String,
    entries: Vec<(Colour, String)>,
    /// Each feature's.
    pub(super) colours: Vec<Colour>,
}

fn short(number: f64) -> String {
    let rounded: f64 = format!("{number:.3e}").parse().unwrap_or(number);
    let is_plain = rounded == 0.0 || (1e-4..1e10).contains(&rounded.abs());
    if is_plain { format!("{rounded}") } else { format!("{rounded:e}") }
}

impl Legend {
    /// Numbers get classes of about equal counts. Of other values, the most frequent get the palette.
    pub(super) fn new(title: &str, values: &[Option<&Value>], palette: &[Colour]) -> Self {
        let texts =
            Vec::from_iter(values.iter().map(|value| value.map(Value::text).unwrap_or_default()));
        let number =
            |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
        let given = texts.iter().filter(|text| !text.is_empty());
        let (mut entries, classes): (Vec<_>, Vec<Option<usize>>);
        if let Some(mut sorted) = given.clone().map(|text| number(text)).collect::<Option<Vec<_>>>()
        {
            sort_stably(&mut sorted, &f64::total_cmp);
            let start = |class: usize| sorted.get(class * sorted.len() / RAMP.len()).copied();
            let mut starts = Vec::from_iter((0..RAMP.len()).filter_map(start));
            starts.dedup();
            let entry = |(class, &low): (usize, &f64)| {
                let end = starts
                    .get(class + 1)
                    .map_or(sorted.len(), |next| sorted.partition_point(|own| own < next));
                let mut ends = vec![short(low), short(sorted[end - 1])];
                ends.dedup();
                (RAMP[class * (RAMP.len() - 1) / (starts.len() - 1).max(1)], ends.join(" to "))
            };
            entries = starts.iter().enumerate().map(entry).collect();
            let class_of = |own: f64| starts.partition_point(|&start| start <= own) - 1;
            classes = texts.iter().map(|text| number(text).map(class_of)).collect();
        } else {
            let mut counts = HashMap::<&str, usize>::new();
            given.for_each(|text| *counts.entry(text).or_default() += 1);
            let mut ranked = Vec::from_iter(counts);
            sort_stably(&mut ranked, &|a, b| b.1.cmp(&a.1).then(a.0.cmp(b.0)));
            entries = palette
                .iter()
                .zip(ranked)
                .map(|(&colour, (text, _))| (colour, text.into()))
                .collect();
            classes = texts
                .iter()
                .map(|text| entries.iter().position(|entry| entry.1 == *text))
                .collect();
        }
        let colours =
            classes.iter().map(|class| class.map_or(OTHER, |own| entries[own].0)).collect();
        entries.extend(classes.contains(&None).then(|| (OTHER, "other or none".into())));
        Self { title: title.into(), entries, colours }
    }

    /// In the lower left corner.
    pub(super) fn draw(
        &self,
        [width, height]: [f64; 2],
        canvas: &mut dyn Canvas,
    ) -> Result<(), FileError> {
        let size = 8.0 * (width / 1000.0).round().max(1.0);
        let cut = |text: &str| {
            String::from_iter(text.chars().filter(|letter| !letter.is_control()).take(MOST_LETTERS))
        };
        let lengths = self.entries.iter().map(|entry| cut(&entry.1).chars().count() + 2);
        let letters = lengths.fold(cut(&self.title).chars().count(), usize::max) as f64;
        let (pitch, rows) = (1.5 * size, (self.entries.len() + 1) as f64);
        let top = height - (rows * pitch + 1.5 * size);
        let rectangle = |[x, y]: [f64; 2], [across, down]: [f64; 2]| {
            [vec![[x, y], [x + across, y], [x + across, y + down], [x, y + down]]]
        };
        let panel = rectangle([size / 2.0, top], [(letters + 2.0) * size, rows * pitch + size]);
        canvas.shape(&panel, PAPER, (1.0, EDGE))?;
        canvas.text([1.5 * size, top + 0.75 * size], size, &cut(&self.title))?;
        self.entries.iter().zip(1..).try_for_each(|((colour, text), row)| {
            let y = top + 0.75 * size + pitch * f64::from(row);
            canvas.shape(&rectangle([1.5 * size, y], [size; 2]), *colour, (1.0, EDGE))?;
            canvas.text([3.25 * size, y], size, &cut(text))
        })
    }
}
