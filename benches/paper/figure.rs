//! The paper's plot of error against denominator bits on S², as SVG.

use crate::snapping::errors_and_bits;
use crate::support::uniform_vectors;
use ratsphere::Strategy;

const MOST_BITS: f64 = 260.0;
const FINEST: f64 = 120.0;

const DOTS: [(Strategy, &str); 4] = [
    (Strategy::FixedPoint, "#d62728"),
    (Strategy::JacobiPerron, "#1f77b4"),
    (Strategy::Lattice, "#b8860b"),
    (Strategy::Smallest, "#2ca02c"),
];

/// Each has a name, a colour, and a denominator of `factor` / ε^`power`.
const LINES: [(&str, &str, f64, f64); 4] = [
    ("Schmutz's bound: (2√32/ε)⁴", "#c020c0", 16_384.0, 4.0),
    ("fixed-point bound: 20/ε²", "#d62728", 20.0, 2.0),
    ("Dirichlet: 2·(2√2/ε)^(4/3)", "#b8860b", 8.0, 4.0 / 3.0),
    ("counting: 1/ε", "#2ca02c", 1.0, 1.0),
];

/// From −log₂ of the error, and bits.
fn pixel(accuracy: f64, bits: f64) -> (f64, f64) {
    (60.0 + 680.0 * accuracy / FINEST, 470.0 - 450.0 * bits / MOST_BITS)
}

fn line(from: (f64, f64), to: (f64, f64), colour: &str) -> String {
    format!(r#"<path d="M{:.1} {:.1} {:.1} {:.1}" stroke="{colour}"/>"#, from.0, from.1, to.0, to.1)
}

fn label((x, y): (f64, f64), anchor: &str, colour: &str, text: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#)
}

pub fn draw() -> String {
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 770 520" font-family="sans-serif" font-size="13">"#.into(),
        r#"<rect width="770" height="520" fill="white"/>"#.into(),
        label((400.0, 510.0), "middle", "black", "error on the unit sphere"),
        r#"<text transform="translate(18 245) rotate(-90)" text-anchor="middle">denominator bits</text>"#.into(),
    ];
    for step in (0..=6).map(f64::from) {
        let (accuracy, bits) = (20.0 * step, 40.0 * step);
        parts.extend([
            line(pixel(accuracy, 0.0), pixel(accuracy, MOST_BITS), "#e4e4e4"),
            line(pixel(0.0, bits), pixel(FINEST, bits), "#e4e4e4"),
        ]);
        parts.push(label(
            pixel(accuracy, -11.0),
            "middle",
            "black",
            &format!(r#"2<tspan dy="-5" font-size="10">−{accuracy}</tspan>"#),
        ));
        parts.push(label(pixel(-1.5, bits - 2.0), "end", "black", &bits.to_string()));
    }
    for ((name, colour, factor, power), row) in LINES.into_iter().zip(0..) {
        let y = 40.0 + 18.0 * f64::from(row);
        let end = FINEST.min((MOST_BITS - factor.log2()) / power);
        parts.push(line(
            pixel(0.0, factor.log2()),
            pixel(end, factor.log2() + power * end),
            colour,
        ));
        parts.extend([
            line((75.0, y - 4.0), (95.0, y - 4.0), colour),
            label((102.0, y), "start", "black", name),
        ]);
    }
    for ((strategy, colour), row) in DOTS.into_iter().zip(4..) {
        let y = 40.0 + 18.0 * f64::from(row);
        let results = (8..=112).step_by(13).flat_map(|e| {
            uniform_vectors::<3>(100, e.into())
                .into_iter()
                .map(move |v| errors_and_bits(v, e, strategy))
        });
        let centres =
            results.map(|[error, _, bits]| pixel(-error.log2(), bits)).chain([(85.0, y - 4.0); 4]);
        let dots: String = centres.map(|(x, y)| format!("M{x:.1} {y:.1}h0")).collect();
        parts.push(format!(r#"<path d="{dots}" stroke="{colour}" stroke-width="4" stroke-linecap="round" stroke-opacity="0.7"/>"#));
        parts.push(label((102.0, y), "start", "black", strategy.name()));
    }
    parts.join("\n") + "\n</svg>\n"
}
