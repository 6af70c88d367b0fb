//! Keys, tracks and "within" as `docs/formats.md` and the manual state them, sharing no code with the crate.
#![allow(dead_code, reason = "each test and fuzz target uses a part")]

use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use std::sync::LazyLock;

const Q: i128 = 1 << 31;
pub const TILE: i64 = 1 << 25;

/// A chart from 0 to 5, and its two coordinates in steps of 2^-31.
pub type GridPoint = (u64, [i64; 2]);

/// The curve starts at (0, 0) and ends at (side − 1, 0).
fn along_curve(side: i64, x: i64, y: i64) -> u64 {
    let half = side / 2;
    let (quadrant, x, y) = match (x >= half, y >= half) {
        _ if side == 1 => return 0,
        (false, false) => (0, y, x),
        (false, true) => (1, x, y - half),
        (true, true) => (2, x - half, y - half),
        (true, false) => (3, half - 1 - y, side - 1 - x),
    };
    quadrant * (half * half) as u64 + along_curve(half, x, y)
}

fn position([a, b]: [i64; 2]) -> u64 {
    along_curve(1 << 31, b + (1 << 30), a + (1 << 30))
}

/// Whether the tile with this least corner comes within some steps of the face.
pub fn touches_face(corner: [i64; 2], spare: i64) -> bool {
    let [a, b] = corner.map(|low| i128::from(0.clamp(low - spare, low + TILE - 1 + spare).abs()));
    2 * Q * a.max(b) + a * a + b * b <= Q * Q
}

pub fn tile_corners() -> impl Iterator<Item = [i64; 2]> {
    (-32..32).flat_map(|a| (-32..32).map(move |b| [a * TILE, b * TILE]))
}

/// The places of the listed tiles along the curve, in order.
pub static TILES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let listed = tile_corners().filter(|&corner| touches_face(corner, 1));
    let mut places = Vec::from_iter(listed.map(|corner| position(corner) >> 50));
    places.sort();
    places
});

pub fn key((chart, steps): GridPoint) -> Option<u64> {
    let position =
        steps.iter().all(|x| (-1 << 30..1 << 30).contains(x)).then(|| position(steps))?;
    let rank = TILES.binary_search(&(position >> 50)).ok()? as u64;
    Some(((chart * TILES.len() as u64 + rank) << 50) + position % (1 << 50))
}

/// The numerators and the denominator.
pub fn lifted((chart, [a, b]): GridPoint) -> [i64; 4] {
    let (q_squared, sum) = (1 << 62, a * a + b * b);
    let mut integers = vec![a << 32, b << 32, q_squared + sum];
    integers.insert(chart as usize / 2, (q_squared - sum) * if chart % 2 == 0 { 1 } else { -1 });
    integers.try_into().unwrap()
}

/// The grid point of a chart that is about nearest to a unit vector, even off its face. For the far hemisphere it has no key.
pub fn near_in_chart(chart: u64, vector: [f64; 3]) -> GridPoint {
    let mut others = vector.to_vec();
    let along =
        others.remove(chart as usize / 2) * if chart.is_multiple_of(2) { 1.0 } else { -1.0 };
    let steps =
        |x: f64| if along > 0.0 { (Q as f64 * x / (1.0 + along)).round() } else { Q as f64 };
    (chart, [0, 1].map(|i| steps(others[i]) as i64))
}

pub fn crc32(bytes: &[u8]) -> u32 {
    let shifted = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shifted))
}

pub fn track(fixes: &[GridPoint]) -> Vec<u8> {
    let (mut bits, mut movement, mut mean) = (String::from("00000001"), [0; 2], 160_u64);
    for (index, &fix @ (chart, steps)) in fixes.iter().enumerate() {
        let order = mean.saturating_sub(4) / 16;
        let code = |value: u64| {
            let number = format!("{:b}", value + (1 << order));
            "0".repeat(number.len() - 1 - order as usize) + &number
        };
        match index.checked_sub(1).map(|before| fixes[before]) {
            Some((last_chart, last)) if last_chart == chart => {
                for i in 0..2 {
                    let residual = steps[i] - last[i] - movement[i];
                    let folded = (2 * residual).max(-2 * residual - 1) as u64;
                    bits += &code(folded + u64::from(i == 0));
                    mean = (7 * mean + 16 * u64::from(64 - folded.leading_zeros())) / 8;
                    movement[i] = steps[i] - last[i];
                }
            }
            last => {
                bits += &last.map_or(String::new(), |_| code(0));
                bits += &format!("{:064b}", key(fix).unwrap());
                movement = [0; 2];
            }
        }
    }
    bits += "1";
    let byte = |bits: &[u8]| (0..8).map(|i| u8::from(bits.get(i) == Some(&b'1')) << (7 - i)).sum();
    with_checksum(bits.as_bytes().chunks(8).map(byte).collect())
}

pub fn with_checksum(mut content: Vec<u8>) -> Vec<u8> {
    content.extend(crc32(&content).to_le_bytes());
    content
}

/// The signed square of the cosine of the angle from a point to an arc. It falls as the angle grows.
pub fn nearness(point: [i64; 4], ends: [[i64; 4]; 2]) -> BigRational {
    type Vector = [BigRational; 3];
    let unit = |p: [i64; 4]| [0, 1, 2].map(|i| BigRational::new(p[i].into(), p[3].into()));
    let dot = |a: &Vector, b: &Vector| (0..3).map(|i| &a[i] * &b[i]).sum::<BigRational>();
    let (p, a, b) = (unit(point), unit(ends[0]), unit(ends[1]));
    let (pa, pb, ab, zero) = (dot(&p, &a), dot(&p, &b), dot(&a, &b), BigRational::default());
    // The point's shadow in the arc's plane is (αa + βb) / (1 − ab²).
    let (alpha, beta) = (&pa - &ab * &pb, &pb - &ab * &pa);
    if alpha > zero && beta > zero {
        return (alpha * pa + beta * pb) / (BigRational::from(BigInt::from(1)) - &ab * &ab);
    }
    signed_square(pa.max(pb))
}

pub fn signed_square(x: BigRational) -> BigRational {
    let square = &x * &x;
    if x < BigRational::default() { -square } else { square }
}
