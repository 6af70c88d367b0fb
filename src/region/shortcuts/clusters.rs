//! Overlays of many small features, in batches that keep apart from each other.
//!
//! Features whose boxes are linked by contact form a cluster. No overlay joins two clusters, so
//! batches of them are overlaid on their own, each in the cache and on any thread. The batches depend
//! only on where the features are, and so does the result. It is that of one overlay to the last bit,
//! unless vertices compete to join an edge, which they may then do in another order.

use crate::delaunay::bulk::hilbert_sort::key;
use crate::delaunay::storage::probe::Probe;
use crate::geometry::approximate;
use crate::geometry::doubles::{length, minus};
use crate::lists::{span, spans};
use crate::overlay::margins::apart;
use crate::overlay::{Operand, Traced};
use crate::shortcuts::Shortcut;
use crate::sorting::{grouped, sort_by_number};
use crate::spatial::Bounds;
use crate::spatial::box_tree::BoxTree;
use crate::threads::{map_in_order, split_among};
use crate::{Error, cancellation};
use alloc::{vec, vec::Vec};

/// The vertices of a batch, and the features whose contacts are found together. A fuzzer has small inputs.
const BATCH: usize = if cfg!(fuzzing) { 16 } else { 1 << 14 };

/// A small feature's path through all its vertices, times the radius of its box, is at most this. With
/// the edges that close its rings the path at most doubles, so a fan over them is under 2.4 steradians.
const MOST_PATH_TIMES_RADIUS: f64 = 1.0;

/// An enclosure under this is within 2π of such a fan, so the winding number is 0 outside the box.
const MOST_ENCLOSURE: f64 = 3.0;

/// With more contacts, of one feature or on average, the search would cost too much.
const MOST_CONTACTS: usize = 4096;
const MOST_MEAN_CONTACTS: usize = 32;

#[derive(Clone, Copy)]
struct Member {
    /// Where it starts on the Hilbert curve.
    key: u64,
    /// Its number among the features of both layers.
    feature: u32,
    vertex_count: u32,
    bounds: Bounds,
}

/// A feature with a box that has all of it, unless it is large or may hold what is outside its rings.
fn member(layers: &[&Operand], feature: usize) -> Option<Member> {
    let (side, own) = feature.checked_sub(layers[0].len()).map_or((0, feature), |own| (1, own));
    let (layer, parts) = (layers[side], layers[side].parts_of(own as u32));
    let points = &layer.points[parts.points];
    let (mut last, mut path) = (points.last().map(approximate).unwrap_or_default(), 0.0);
    let measure = |&point: &_| path += length(minus(point, core::mem::replace(&mut last, point)));
    let bounds = Bounds::of_points(points.iter().map(approximate).inspect(measure));
    let is_small = path * crate::word::sqrt(bounds.radius_squared()) <= MOST_PATH_TIMES_RADIUS
        && layer.cycles[parts.cycles].iter().all(|cycle| cycle.enclosure.abs() < MOST_ENCLOSURE);
    let bounds = if points.is_empty() { Some(bounds) } else { bounds.around_small_hull() };
    Some(Member {
        key: points.first().map_or(0, |first| key(Probe::new(first).coarse())),
        feature: feature as u32,
        vertex_count: points.len() as u32,
        bounds: bounds.filter(|_| is_small)?,
    })
}

/// The least of the members that are linked to this one so far.
fn root(parents: &mut [u32], mut member: u32) -> u32 {
    while parents[member as usize] != member {
        parents[member as usize] = parents[parents[member as usize] as usize];
        member = parents[member as usize];
    }
    member
}

/// For each box the first of its cluster, unless they are too crowded. Near boxes should be near in the list.
pub(crate) fn clusters_of(boxes: &[Bounds], threads: usize) -> Option<Vec<u32>> {
    let tree = &BoxTree::new(boxes.iter().copied());
    let mut budget = MOST_MEAN_CONTACTS / 2 * boxes.len();
    let find_contacts = move |first: usize| {
        let mut contacts = Vec::new();
        let is_crowded = boxes.iter().enumerate().skip(first).take(BATCH).any(|(own, bounds)| {
            let mut count = 0;
            tree.any(&|other| other.meets(bounds), &mut |other| {
                contacts.extend((other < own).then_some([own as u32, other as u32]));
                count += 1;
                count > MOST_CONTACTS || contacts.len() > budget
            })
        });
        (!is_crowded).then_some(contacts)
    };
    let mut parents = Vec::from_iter(0..boxes.len() as u32);
    let link = |parents: &mut Vec<u32>, contacts: Option<Vec<[u32; 2]>>| {
        let contacts = contacts.filter(|_| cancellation::check().is_ok()).ok_or(())?;
        budget = budget.checked_sub(contacts.len()).ok_or(())?;
        for [a, b] in contacts.into_iter() {
            let [a, b] = [root(parents, a), root(parents, b)];
            parents[a.max(b) as usize] = a.min(b);
        }
        Ok::<(), ()>(())
    };
    let count = boxes.len().div_ceil(BATCH);
    map_in_order((count, threads), &mut parents, |_, part| part * BATCH, find_contacts, link)
        .ok()?;
    Some((0..boxes.len() as u32).map(|member| root(&mut parents, member)).collect())
}

/// The features of each batch, unless one cluster has most of the vertices. A feature that is a cluster by itself
/// is first offered to `take_lone`, with a box that has all of it, and is in no batch if that takes it.
pub(crate) fn batches_of(
    layers: &[&Operand],
    threads: usize,
    take_lone: &mut dyn FnMut(u32, &Bounds) -> bool,
) -> Option<Vec<Vec<u32>>> {
    let vertex_count: usize = layers.iter().map(|layer| layer.points.len()).sum();
    let feature_count = layers.iter().map(|layer| layer.len()).sum();
    if vertex_count < 4 * BATCH || feature_count < 8 {
        return None;
    }
    let mut found = vec![None; feature_count];
    split_among(threads, 0, &mut found, &|first, found| {
        found.iter_mut().zip(first..).for_each(|(entry, feature)| *entry = member(layers, feature));
    });
    let mut members: Vec<Member> = found.into_iter().collect::<Option<_>>()?;
    sort_by_number(&mut members, |member| member.key.into());
    let chord = layers.iter().map(|layer| apart(layer.precision)).fold(1.0, f64::min);
    let firsts =
        clusters_of(&Vec::from_iter(members.iter().map(|own| own.bounds.grown(chord))), threads)?;
    let (by_cluster, _) =
        grouped(members.len(), firsts.iter().zip(0..).map(|(&first, own)| (first, own)));
    let (mut batches, mut size) = (Vec::<Vec<u32>>::new(), BATCH);
    for cluster in by_cluster.chunk_by(|&a: &usize, &b| firsts[a] == firsts[b]) {
        if matches!(cluster, &[only] if take_lone(members[only].feature, &members[only].bounds)) {
            continue;
        }
        if size >= BATCH {
            batches.push(Vec::new());
            size = 0;
        }
        batches.last_mut()?.extend(cluster.iter().map(|&own| members[own].feature));
        size += cluster.iter().map(|&own| members[own].vertex_count as usize).sum::<usize>();
        if size > vertex_count / 4 * 3 {
            return None;
        }
    }
    Some(batches)
}

/// The polygons of all parts, in the order that one overlay would give them if they start on the grid.
fn joined(parts: &[Traced]) -> Traced {
    let mut order = Vec::new();
    for (part, number) in parts.iter().zip(0..) {
        for (rings, polygon) in spans(&part.polygon_ends).zip(0..) {
            let site = Probe::new(&part.points[span(&part.ring_ends, rings.start).start]).coarse();
            let [x, y] =
                [site.x, site.y].map(|across| u128::from(across.cast_unsigned() ^ 1 << 31));
            order.push(u128::from(site.chart) << 125 | x << 93 | y << 61 | number << 32 | polygon);
        }
    }
    order.sort_unstable();
    let mut whole = Traced {
        areas: parts.iter().flat_map(|part| &part.areas).copied().collect(),
        precision: parts.iter().find_map(|part| part.precision),
        ..Traced::default()
    };
    let vertex_count = parts.iter().map(|part| part.points.len()).sum();
    whole.points.reserve_exact(vertex_count);
    whole.places.reserve_exact(vertex_count);
    for entry in order {
        let part = &parts[(entry >> 32) as usize & ((1 << 29) - 1)];
        for ring in
            span(&part.polygon_ends, entry as u32 as usize).map(|ring| span(&part.ring_ends, ring))
        {
            whole.points.extend_from_slice(&part.points[ring.clone()]);
            whole.places.extend_from_slice(&part.places[ring]);
            whole.ring_ends.push(whole.points.len() as u32);
        }
        whole.polygon_ends.push(whole.ring_ends.len() as u32);
    }
    whole
}

type Combine<'a> = &'a (dyn Fn(&[&Operand]) -> Result<Traced, Error> + Sync);

/// What `combine` gives of the layers, in batches if they fall into any. It must give nothing outside all
/// features.
pub(crate) fn in_batches(layers: &[&Operand], combine: Combine<'_>) -> Result<Traced, Error> {
    let threads = layers.iter().fold(1, |most, layer| layer.threads.max(most));
    let Some(batches) =
        Shortcut::Clusters.attempt(|| batches_of(layers, threads, &mut |_, _| false))
    else {
        return combine(layers);
    };
    let (split, flag, mut parts) =
        (layers[0].len() as u32, cancellation::Flag::current(), Vec::new());
    let work = |batch: usize| {
        let subset = |(layer, first): (&&Operand, u32)| {
            let own = batches[batch].iter().filter_map(|feature| feature.checked_sub(first));
            layer.subset(&Vec::from_iter(own.filter(|&own| (own as usize) < layer.len())))
        };
        let subsets = Vec::from_iter(layers.iter().zip([0, split]).map(subset));
        flag.watched(|| combine(&Vec::from_iter(&subsets)))
    };
    let keep =
        |parts: &mut Vec<Traced>, part: Result<Traced, Error>| part.map(|part| parts.push(part));
    map_in_order((batches.len(), threads), &mut parts, |_, batch| batch, work, keep)?;
    Ok(joined(&parts))
}
