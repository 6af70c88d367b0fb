//! Determinants by Laplace expansion, with each minor computed once. It has no division, so it
//! serves doubles and integers alike.
//!
//! The minors of order k take the first k rows, and are numbered by their sets of columns, read as
//! binary numbers. So those of a narrower matrix come first, and one table serves all widths.

use super::MAX_DIMENSION;

/// The numerators and the denominator.
pub(super) const MAX_COLUMNS: usize = MAX_DIMENSION + 1;

/// The most minors of one order in a matrix of doubles.
const MOST_MINORS: usize = binomial(MAX_DIMENSION, MAX_DIMENSION / 2);

/// An entry of a minor's last row, and the number of the minor of the order below that it scales.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) column: u8,
    pub(super) minor: u8,
}

pub(super) const fn binomial(n: usize, k: usize) -> usize {
    let (mut value, mut step) = (1, 0);
    while step < k {
        value = value * n.saturating_sub(step) / (step + 1);
        step += 1;
    }
    value
}

struct Table {
    /// Where each order's terms start.
    starts: [usize; MAX_COLUMNS + 2],
    terms: [Term; MAX_COLUMNS << (MAX_COLUMNS - 1)],
    /// By width and order.
    counts: [[usize; MAX_COLUMNS + 1]; MAX_COLUMNS + 1],
}

static TABLE: Table = {
    let mut table =
        Table { starts: [0; _], terms: [Term { column: 0, minor: 0 }; _], counts: [[0; _]; _] };
    let mut order = 0;
    while order <= MAX_COLUMNS {
        table.starts[order + 1] = table.starts[order] + order * binomial(MAX_COLUMNS, order);
        let mut width = 0;
        while width <= MAX_COLUMNS {
            table.counts[width][order] = binomial(width, order);
            width += 1;
        }
        order += 1;
    }
    let (mut numbers, mut seen) = ([0_u8; 1 << MAX_COLUMNS], [0_u8; MAX_COLUMNS + 1]);
    let mut set = 1_usize;
    while set < numbers.len() {
        let order = set.count_ones() as usize;
        numbers[set] = seen[order];
        seen[order] += 1;
        let (mut rest, mut place) = (set, table.starts[order] + order * numbers[set] as usize);
        while rest != 0 {
            let column = rest.ilog2();
            table.terms[place] = Term { column: column as u8, minor: numbers[set ^ 1 << column] };
            (rest, place) = (rest ^ 1 << column, place + 1);
        }
        set += 1;
    }
    table
};

/// The terms of each minor of an order. Their signs alternate, starting with plus.
#[inline(always)]
pub(super) fn expansions(width: usize, order: usize) -> core::slice::ChunksExact<'static, Term> {
    TABLE.terms[TABLE.starts[order]..][..order * TABLE.counts[width][order]].chunks_exact(order)
}

/// The minors of all the rows. A product in one of order k is rounded under k(k + 1)/2 times.
#[inline(always)]
pub(super) fn float_minors<const WIDTH: usize>(rows: &[[f64; WIDTH]]) -> [f64; WIDTH] {
    let (mut first, mut second) = ([0.0; MOST_MINORS], [0.0; MOST_MINORS]);
    let (mut below, mut minors) = (&mut first, &mut second);
    below[..WIDTH].copy_from_slice(&rows[0]);
    // Each order has its own loop, so that its length is a constant.
    macro_rules! expand {
        ($($order:literal)*) => {$(
            if $order <= WIDTH && let Some(row) = rows.get($order - 1) {
                expand::<WIDTH, $order>(row, below, minors);
                core::mem::swap(&mut below, &mut minors);
            }
        )*};
    }
    expand!(2 3 4 5 6 7 8);
    core::array::from_fn(|index| below[index])
}

#[inline(always)]
fn expand<const WIDTH: usize, const ORDER: usize>(
    row: &[f64; WIDTH],
    below: &[f64; MOST_MINORS],
    minors: &mut [f64; MOST_MINORS],
) {
    let start = TABLE.starts[ORDER];
    for number in 0..const { binomial(WIDTH, ORDER) } {
        let product = |index: usize| {
            let term = TABLE.terms[start + ORDER * number + index];
            row[usize::from(term.column)] * below[usize::from(term.minor)]
        };
        let mut sum = product(0);
        for index in 1..ORDER {
            sum += if index % 2 == 0 { product(index) } else { -product(index) };
        }
        minors[number] = sum;
    }
}

/// Calls a function whose constant parameter is the number of coordinates.
macro_rules! in_dimension {
    ($dimension:expr, $function:ident) => {
        match $dimension {
            2 => $function::<2>,
            3 => $function::<3>,
            4 => $function::<4>,
            5 => $function::<5>,
            6 => $function::<6>,
            7 => $function::<7>,
            _ => $function::<8>,
        }
    };
}
pub(super) use in_dimension;
