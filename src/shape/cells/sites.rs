//! What distances are measured to: arcs that neither cross nor overlap, each with the feature that owns it.

use crate::Error;
use crate::delaunay::storage::topology::NONE;
use crate::geometry::doubles::{length, minus, unit};
use crate::overlay::{Finish, Joining, Overlay, Setup, Tracer};
use crate::region::Region;
use crate::shape::{Shape, ShapeLayer};
use crate::spatial::arcs::{Arc, along_chord};
use alloc::{vec, vec::Vec};

/// A point has equal ends.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) arc: Arc,
    pub(super) owner: u32,
}

pub(super) struct Sites {
    pub(super) all: Vec<Site>,
    /// The union of the polygons.
    pub(super) polygons: Shape,
}

/// The lower vertex of a link, the higher one, and its owner.
type Link = [u32; 3];

fn link([from, to]: [u32; 2], owner: u32) -> Link {
    [from.min(to), from.max(to), owner]
}

/// Adds the borders between what polygons hold and what none holds.
fn add_outer_links(overlay: &Overlay, links: &mut Vec<Link>) {
    let mut owners = Vec::new();
    overlay.visit_holders(&mut |_, [holders, _]| owners.push(holders.least()));
    for (domain, &owner) in (0..).zip(&owners).filter(|(_, owner)| **owner != NONE) {
        let borders = overlay.domains.borders(domain).iter();
        let outer = borders.filter(|&&edge| owners[overlay.domain_across(edge) as usize] == NONE);
        links.extend(outer.map(|&edge| link(overlay.ends_of(edge), owner)));
    }
}

/// Edges stop short of a vertex that several features share, by up to the chord `gap`. Otherwise a whole wedge would
/// be just as near to each of them.
pub(super) fn sites_of(layer: &ShapeLayer, gap: f64) -> Result<Sites, Error> {
    let (mut line_edges, mut owners) = (Vec::new(), Vec::new());
    for (path, &feature) in layer.lines.ranges().zip(&layer.feature_of_path) {
        let points = &layer.lines.points[path];
        line_edges.extend(points.windows(2).map(|ends| [ends[0], ends[1]]));
        line_edges.extend((points.len() == 1).then(|| [points[0]; 2]));
        owners.resize(line_edges.len(), feature);
    }
    let mut operand = layer.polygons.joined_to(&[&layer.polygons]).operand.clone();
    operand.precision = operand.precision.max(layer.precision);
    let overlay =
        Overlay::new(&[&operand], Setup { line_edges: &line_edges, ..Joining::All.into() })?;

    let mut links = Vec::new();
    add_outer_links(&overlay, &mut links);
    for (segment, owner) in (operand.points.len() as u32..).zip(owners) {
        let chain = overlay.arrangement.chains.get(segment);
        links.extend(chain.links().map(|ends| link(ends, owner)));
        links.extend((chain.link_count() == 0).then(|| link([chain.vertex(0); 2], owner)));
    }
    links.sort_unstable();
    links.dedup_by_key(|link| [link[0], link[1]]);

    let mut last_owner = vec![NONE; overlay.rough.len()];
    let mut is_shared = vec![false; last_owner.len()];
    for &[from, to, owner] in &links {
        for end in [from as usize, to as usize] {
            let last = core::mem::replace(&mut last_owner[end], owner);
            is_shared[end] |= last != NONE && last != owner;
        }
    }
    let site = |[from, to, owner]: Link| {
        let end = |own: u32, other: u32| {
            let arc = [overlay.at(own), overlay.at(other)];
            match own != other && is_shared[own as usize] {
                true => unit(along_chord(arc, (gap / length(minus(arc[1], arc[0]))).min(0.25))),
                false => arc[0],
            }
        };
        Site { arc: [end(from, to), end(to, from)], owner }
    };
    let held = overlay.domains_where(|counts| counts[0] > 0);
    let union = Tracer::new(&overlay, &[&operand], Finish::Whole).polygons_of(&held);
    Ok(Sites {
        all: links.into_iter().map(site).collect(),
        polygons: Region::of_traced(union).into(),
    })
}
