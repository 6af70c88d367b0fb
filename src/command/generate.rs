//! `ratsphere generate`.

use super::arguments::{Generate, RandomForm};
use super::output::{self, Output};
use super::progress;
use crate::io::FileError;
use crate::io::write::push_float;
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;
use std::{prelude::rust_2024::*, vec};

/// A uniform point of the unit disc but its centre, and its squared radius.
fn in_disc(rng: &mut Pcg64) -> (f64, f64, f64) {
    loop {
        let [u, v] = [(); 2].map(|()| (rng.next_u64() as i64 >> 10) as f64 / (1_u64 << 53) as f64);
        let square = u * u + v * v;
        if 0.0 < square && square < 1.0 {
            return (u, v, square);
        }
    }
}

/// Marsaglia's method for the sphere, and in other dimensions his polar method for normal deviates.
/// `libm` computes the same everywhere.
fn fill_unit_vector(rng: &mut Pcg64, vector: &mut [f64]) {
    if let [x, y, z] = vector {
        let (u, v, square) = in_disc(rng);
        let factor = 2.0 * (1.0 - square).sqrt();
        (*x, *y, *z) = (u * factor, v * factor, 1.0 - 2.0 * square);
        return;
    }
    for pair in vector.chunks_mut(2) {
        let (u, v, square) = in_disc(rng);
        let factor = (-2.0 * libm::log(square) / square).sqrt();
        pair.iter_mut().zip([u, v]).for_each(|(slot, value)| *slot = value * factor);
    }
    let norm = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    vector.iter_mut().for_each(|x| *x /= norm);
}

pub fn run(arguments: &Generate) -> Result<(), FileError> {
    let is_geo = arguments.to.map_or(arguments.dimension == 3, |form| form == RandomForm::Geo);
    if is_geo && arguments.dimension != 3 {
        return Err(FileError::usage(
            "latitude and longitude need 3 dimensions; use --to cartesian",
        ));
    }
    if arguments.to.is_none() {
        output::warn_of_extension(
            arguments.output.as_deref(),
            if is_geo { "geo" } else { "cartesian" },
        );
    }
    let mut output = Output::create(arguments.output.as_deref())?;
    let bar = progress::of_steps(
        "generating",
        arguments.count,
        output::named(arguments.output.as_deref()).is_none(),
    );
    let (mut rng, mut vector, mut text) =
        (Pcg64::seed_from_u64(arguments.seed), vec![0.0; arguments.dimension as usize], Vec::new());
    for done in 0..arguments.count {
        fill_unit_vector(&mut rng, &mut vector);
        let values = match vector[..] {
            [x, y, z] if is_geo => {
                &[libm::atan2(z, libm::hypot(x, y)).to_degrees(), libm::atan2(y, x).to_degrees()]
            }
            _ => &vector[..],
        };
        for (index, &value) in values.iter().enumerate() {
            push_float(&mut text, value);
            text.push(if index + 1 < values.len() { b' ' } else { b'\n' });
        }
        if text.len() >= 1 << 16 {
            output.write(&text)?;
            text.clear();
            bar.set_position(done);
        }
    }
    output.write(&text)?;
    output.finish()
}
