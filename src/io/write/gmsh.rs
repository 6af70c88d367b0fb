//! Gmsh's text format 4.1, on the unit sphere.

use super::numbers::{push_float, push_joined};
use std::io::{Result, Write};
use std::{string::String, vec::Vec};

/// Edges that make one curve and one physical group.
pub(super) struct Curve {
    pub(super) name: String,
    pub(super) edges: Vec<[u32; 2]>,
}

/// Every entity's box is the sphere's.
const BOUNDS: &str = "-1 -1 -1 1 1 1";

/// Curve i has the physical tag i, from 1. The surface has the next.
pub(super) fn write(
    points: &mut dyn ExactSizeIterator<Item = [f64; 3]>,
    faces: &[[u32; 3]],
    mut curves: Vec<Curve>,
    out: &mut dyn Write,
) -> Result<()> {
    curves.retain(|curve| !curve.edges.is_empty());
    let (count, nodes) = (curves.len(), points.len());
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n{}", count + 1)?;
    (1..).zip(&curves).try_for_each(|(tag, curve)| writeln!(out, "1 {tag} \"{}\"", curve.name))?;
    writeln!(out, "2 {} \"region\"\n$EndPhysicalNames\n$Entities\n0 {count} 1 0", count + 1)?;
    (1..=count).try_for_each(|tag| writeln!(out, "{tag} {BOUNDS} 1 {tag} 0"))?;
    writeln!(out, "1 {BOUNDS} 1 {} 0\n$EndEntities", count + 1)?;

    writeln!(out, "$Nodes\n1 {nodes} {} {nodes}\n2 1 0 {nodes}", nodes.min(1))?;
    (1..=nodes).try_for_each(|tag| writeln!(out, "{tag}"))?;
    let mut line = Vec::new();
    for point in points {
        line.clear();
        push_joined(&mut line, point, " ", push_float);
        line.push(b'\n');
        out.write_all(&line)?;
    }

    let total = faces.len() + curves.iter().map(|curve| curve.edges.len()).sum::<usize>();
    let blocks = count + usize::from(!faces.is_empty());
    writeln!(out, "$EndNodes\n$Elements\n{blocks} {total} {} {total}", total.min(1))?;
    let mut numbers = 1_usize..;
    for (tag, Curve { edges, .. }) in (1..).zip(&curves) {
        writeln!(out, "1 {tag} 1 {}", edges.len())?;
        for ([a, b], number) in edges.iter().zip(&mut numbers) {
            writeln!(out, "{number} {} {}", a + 1, b + 1)?;
        }
    }
    if !faces.is_empty() {
        writeln!(out, "2 1 2 {}", faces.len())?;
    }
    for ([a, b, c], number) in faces.iter().zip(numbers) {
        writeln!(out, "{number} {} {} {}", a + 1, b + 1, c + 1)?;
    }
    writeln!(out, "$EndElements")
}
