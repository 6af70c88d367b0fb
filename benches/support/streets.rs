//! A street-like network over Germany, of any size.
//!
//! Junctions form a warped grid, dense in towns and sparse between. Each street winds through nine
//! further nodes, and one junction in 25 has a bridge over one of its streets, so that about 0.5%
//! of the segments cross, as in the paper.

use std::io::{BufWriter, Result, Write};
use std::path::Path;

const PIECES: usize = 10;
const BRIDGE_SPACING: usize = 25;

pub struct Streets {
    /// In 10⁻⁷ degrees.
    pub nodes: Vec<[i32; 2]>,
    pub segments: Vec<[u32; 2]>,
}

pub fn streets(segments: usize) -> Streets {
    let side = ((segments / (2 * PIECES)) as f64).sqrt().ceil() as usize + 1;
    let (mut rng, mut network) =
        (fastrand::Rng::with_seed(1), Streets { nodes: Vec::new(), segments: Vec::new() });
    let mut node = |nodes: &mut Vec<[i32; 2]>, at: [f64; 2]| {
        let [north, east] = at
            .map(|x| x + 0.06 * (rng.f64() - 0.5))
            .map(|x| (x + 4.5 * (x / 5.0).sin()) / side as f64);
        nodes.push([47.3 + 7.7 * north, 5.9 + 9.1 * east].map(|degrees| (degrees * 1e7) as i32));
        nodes.len() as u32 - 1
    };
    let junctions = (0..side * side).map(|index| [index / side, index % side]);
    for junction in junctions.clone() {
        node(&mut network.nodes, junction.map(|x| x as f64));
    }
    for (index, junction) in junctions.enumerate() {
        let [row, column] = junction.map(|x| x as f64);
        for (axis, end) in [(0, index + side), (1, index + 1)]
            .into_iter()
            .filter(|&(axis, _)| junction[axis] + 1 < side)
        {
            let mut last = index as u32;
            for piece in 1..=PIECES {
                let along = piece as f64 / PIECES as f64;
                let aside = 0.15 * (along * std::f64::consts::TAU).sin() * (index as f64).cos();
                let at = if axis == 0 {
                    [row + along, column + aside]
                } else {
                    [row + aside, column + along]
                };
                let next = if piece == PIECES { end as u32 } else { node(&mut network.nodes, at) };
                network.segments.push([std::mem::replace(&mut last, next), next]);
            }
        }
        if index % BRIDGE_SPACING == 0 {
            network.segments.push(
                [-0.25, 0.25].map(|aside| node(&mut network.nodes, [row + aside, column + 0.5])),
            );
        }
    }
    network
}

impl Streets {
    pub fn write_nodes_edges(&self, path: &Path) -> Result<()> {
        let mut out = BufWriter::new(std::fs::File::create(path)?);
        writeln!(out, "{}\n{}", self.nodes.len(), self.segments.len())?;
        for [lat, lon] in
            self.nodes.iter().map(|node| node.map(|angle| (angle / 10_000_000, angle % 10_000_000)))
        {
            writeln!(out, "{}.{:07} {}.{:07}", lat.0, lat.1, lon.0, lon.1)?;
        }
        self.segments.iter().try_for_each(|[from, to]| writeln!(out, "{from} {to}"))?;
        out.flush()
    }
}
