//! Exact predicates, row by row.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::limbs::{LimbWord, Limbs, with_word};
use numpy::{PyArray1, PyReadonlyArray3};
use pyo3::prelude::*;
use ratsphere::geometry::{
    CircleSide, GreatArc, Meeting, Orientation, compare_distances, in_circle, orientation,
};

#[derive(Clone, Copy)]
enum Predicate {
    Orientation,
    InCircle,
    CompareDistances,
    Meet,
}

/// An operand of one point stands for all rows.
fn decide<W: LimbWord>(predicate: Predicate, operands: &[Limbs<'_>], row: usize) -> PyResult<i8> {
    let point = |index: usize| {
        let operand = operands[index];
        operand.point::<W>(if operand.count == 1 { 0 } else { row })
    };
    let (a, b, c) = (point(0)?, point(1)?, point(2)?);
    Ok(match predicate {
        Predicate::Orientation => match orientation(&a, &b, &c) {
            Orientation::Clockwise => -1,
            Orientation::Collinear => 0,
            Orientation::CounterClockwise => 1,
        },
        Predicate::InCircle => match in_circle(&a, &b, &c, &point(3)?) {
            CircleSide::Outside => -1,
            CircleSide::On => 0,
            CircleSide::Inside => 1,
        },
        Predicate::CompareDistances => compare_distances([&a, &b], [&c, &point(3)?]) as i8,
        Predicate::Meet => {
            let arc =
                |start, end| GreatArc::new(start, end).map_err(|error| invalid_row(row, error));
            match arc(a, b)?.meet(&arc(c, point(3)?)?) {
                Meeting::Apart => 0,
                Meeting::Cross => 1,
                Meeting::Touch => 2,
                Meeting::Overlap => 3,
            }
        }
    })
}

#[pyfunction]
pub fn predicate<'py>(
    py: Python<'py>,
    job: &Job,
    name: &str,
    operands: Vec<PyReadonlyArray3<'py, i64>>,
    count: usize,
) -> PyResult<Bound<'py, PyArray1<i8>>> {
    let predicate = match (name, operands.len()) {
        ("orientation", 3) => Predicate::Orientation,
        ("in_circle", 4) => Predicate::InCircle,
        ("compare_distances", 4) => Predicate::CompareDistances,
        ("meet", 4) => Predicate::Meet,
        _ => return Err(invalid("there is no such predicate")),
    };
    let operands = operands.iter().map(Limbs::of).collect::<PyResult<Vec<_>>>()?;
    let per_word = operands.iter().map(|operand| operand.per_word).max().unwrap_or(1);
    let answers = py.detach(
        || with_word!(per_word, W => job.map(count, |row| decide::<W>(predicate, &operands, row))),
    )?;
    Ok(PyArray1::from_vec(py, answers))
}
