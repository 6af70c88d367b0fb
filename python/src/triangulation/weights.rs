//! The methods of interpolation, and their weights applied to many fields.

use crate::errors::invalid;
use crate::job::Job;
use pyo3::prelude::*;
use ratsphere::voronoi::Interpolation;

/// Offsets, vertices and weights.
pub type SparseRows = (Vec<i64>, Vec<i64>, Vec<f64>);

/// `values` and the result have a column for each of `fields`.
pub fn weighted_sums(
    job: &Job,
    rows: SparseRows,
    values: &[f64],
    fields: usize,
) -> PyResult<Vec<f64>> {
    let (offsets, vertices, weights) = rows;
    let mut sums = Vec::new();
    for span in offsets.windows(2).map(|ends| ends[0] as usize..ends[1] as usize) {
        job.check()?;
        let start = sums.len();
        sums.resize(start + fields, if span.is_empty() { f64::NAN } else { 0.0 });
        for (&vertex, weight) in vertices[span.clone()].iter().zip(&weights[span]) {
            let own = values.iter().skip(vertex as usize * fields);
            sums[start..].iter_mut().zip(own).for_each(|(sum, value)| *sum += weight * value);
        }
    }
    Ok(sums)
}

pub fn method_named(name: &str) -> PyResult<Interpolation> {
    match name {
        "nearest" => Ok(Interpolation::Nearest),
        "linear" => Ok(Interpolation::Linear),
        "natural" => Ok(Interpolation::NaturalNeighbour),
        "cubic" => Ok(Interpolation::Cubic),
        _ => Err(invalid(format!(
            "method must be 'nearest', 'linear', 'natural' or 'cubic', not '{name}'"
        ))),
    }
}
