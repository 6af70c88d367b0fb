//! `jp`: the Jacobi–Perron algorithm, a continued fraction for two numbers at once.

use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::Integer;

/// The first certified convergent, unless its chart denominator would exceed fixed point's.
///
/// (Q, |P₁|, |P₂|) is always `rest[0]·basis[0] + rest[1]·basis[1] + rest[2]·basis[2]`, and the
/// first basis vector is the convergent.
pub(super) fn propose<Z: Integer>(
    target: &Target<Z>,
    e: u32,
) -> Result<Option<ChartPoint<Z>>, Error> {
    let (grid, reach, limit) = (target.coordinates(), target.sure_reach(e), Z::two_to(e));
    let mut rest = [Z::two_to(target.bits), grid[0].unsigned(), grid[1].unsigned()];
    let mut basis = [0, 1, 2].map(|row| [0, 1, 2].map(|column| Z::small((row == column).into())));
    while basis[0][0] <= limit {
        let [q, first, second] = &basis[0];
        let p = [
            first.clone().negated_if(grid[0].below_zero()),
            second.clone().negated_if(grid[1].below_zero()),
        ];
        // Most convergents are told from a certified one by the length of one residual.
        let is_near =
            target.residual(0, &p[0], q).bit_length() <= q.bit_length() + target.bits - e + 1;
        if is_near && target.certifies(&p, q, &reach) {
            return target.lift(&p, q).map(Some);
        }
        // With one coordinate exact, this goes on as an ordinary continued fraction.
        if rest[1].equals_zero() {
            rest.swap(1, 2);
            basis.swap(1, 2);
        }
        let ((major, major_rest), (minor, minor_rest)) =
            (rest[0].divided(&rest[1]), rest[2].divided(&rest[1]));
        let next = [0, 1, 2]
            .map(|i| basis[1][i].plus(&major.times(&basis[0][i])).plus(&minor.times(&basis[2][i])));
        let ([old_first, _, old_third], [_, divisor, _]) = (basis, rest);
        (basis, rest) = ([next, old_third, old_first], [divisor, minor_rest, major_rest]);
    }
    Ok(None)
}
