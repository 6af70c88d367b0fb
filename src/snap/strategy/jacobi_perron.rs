//! `jp`: the Jacobi–Perron algorithm, a continued fraction for two numbers at once.

use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::Integer;

/// The first certified convergent, unless its chart denominator would exceed fixed point's.
pub(super) fn propose<Z: Integer>(
    target: &Target<Z>,
    e: u32,
) -> Result<Option<ChartPoint<Z>>, Error> {
    if const { Z::CAPACITY == i128::CAPACITY } {
        expand::<Z, i64>(target, e)
    } else {
        expand::<Z, Z>(target, e)
    }
}

/// (Q, |P₁|, |P₂|) is always `rest[0]·basis[0] + rest[1]·basis[1] + rest[2]·basis[2]`, so `N` need
/// only hold Q, half of what `Z` does. The first basis vector is the convergent.
fn expand<Z: Integer, N: Integer>(
    target: &Target<Z>,
    e: u32,
) -> Result<Option<ChartPoint<Z>>, Error> {
    let (grid, squared_radius, limit) =
        (target.coordinates(), target.certain_squared_radius(e), N::two_to(e));
    let mut rest: [N; 3] =
        [N::two_to(target.bits), grid[0].unsigned().widened(), grid[1].unsigned().widened()];
    let mut basis = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|row| row.map(N::small));
    while basis[0][0] <= limit {
        let q: Z = basis[0][0].widened();
        let p =
            |index: usize| basis[0][index + 1].widened::<Z>().negated_if(grid[index].below_zero());
        // Most convergents are told from a certified one by the size of one residual.
        let is_near = target.residual(0, &p(0), &q).unsigned() <= q.shifted_left(target.bits - e);
        if is_near && target.certifies(&[p(0), p(1)], &q, &squared_radius) {
            return target.lift(&[p(0), p(1)], &q).map(Some);
        }
        // With one coordinate exact, this goes on as an ordinary continued fraction.
        if rest[1].equals_zero() {
            rest.swap(1, 2);
            basis.swap(1, 2);
        }
        let ((major, major_rest), (minor, minor_rest)) =
            (rest[0].divided(&rest[1]), rest[2].divided(&rest[1]));
        let entry = |i: usize| {
            basis[1][i].plus(&major.times(&basis[0][i])).plus(&minor.times(&basis[2][i]))
        };
        let next = [entry(0), entry(1), entry(2)];
        let ([old_first, _, old_third], [_, divisor, _]) = (basis, rest);
        (basis, rest) = ([next, old_third, old_first], [divisor, minor_rest, major_rest]);
    }
    Ok(None)
}
