//! Dropping the places that only followed [flat edges](crate::region::flat_edges).
//!
//! Between two vertices that stay, added places go if they are within the tolerance of the straight way.
//! They are on that way unless one of the two is a crossing, which is on a piece and so within the tolerance
//! of the edge. Neighbours have the same runs, and so drop the same places.

use super::{Ring, sweep};
use crate::LatLon;
use crate::Precision;
use crate::geometry::flat_edge::{EARTH_RADIUS_METRES, distance_to_flat_edge};
use crate::overlay::margins::apart;
use crate::region::{Form, flat_edges::FlatEdges};
use alloc::vec::Vec;

impl FlatEdges {
    /// A form that follows no piece more closely than the piece follows its flat edge.
    pub(crate) fn no_finer(&self, form: Form) -> Form {
        match form {
            Form::FlatMap(metres) if !self.has_arcs => Form::FlatMap(metres.max(self.tolerance)),
            _ => form,
        }
    }

    /// The chord by which a place may be off a flat edge, and still only follow it.
    fn most_offset(&self) -> f64 {
        self.tolerance / EARTH_RADIUS_METRES + apart(Precision::DEFAULT)
    }

    /// Whether a place was added, and is no corner. It is one if another edge happens to cross there.
    fn goes(&self, [before, place, after]: [LatLon; 3]) -> bool {
        self.is_added(&place) && distance_to_flat_edge(place, [before, after]) <= self.most_offset()
    }

    /// A line of the map with only the added places at which it turns.
    pub(crate) fn thinned(&self, mut path: Vec<LatLon>) -> Vec<LatLon> {
        let is_inner = |index: usize| index > 0 && index + 1 < path.len();
        let goes = |index: usize| {
            is_inner(index) && self.goes([path[index - 1], path[index], path[index + 1]])
        };
        let mut stays = Vec::from_iter((0..path.len()).map(|index| !goes(index)));
        let fixed = Vec::from_iter((0..path.len()).filter(|&index| stays[index]));
        let mut runs = Vec::from_iter(fixed.windows(2).map(|ends| [ends[0], ends[1]]));
        while let Some([first, last]) = runs.pop() {
            let offset =
                |index: usize| distance_to_flat_edge(path[index], [path[first], path[last]]);
            let furthest = (first + 1..last).map(|index| (offset(index).to_bits(), index)).max();
            if let Some((_, index)) =
                furthest.filter(|own| f64::from_bits(own.0) > self.most_offset())
            {
                stays[index] = true;
                runs.extend([[first, index], [index, last]]);
            }
        }
        let mut stays = stays.into_iter();
        path.retain(|_| stays.next() == Some(true));
        path
    }

    /// The same for valid polygons of the map. They stay as they are if they would not be valid then.
    pub(crate) fn thinned_polygons(&self, polygons: Vec<Vec<Ring>>) -> Vec<Vec<Ring>> {
        if self.added.is_empty() {
            return polygons;
        }
        let mut thin = polygons.clone();
        for ring in thin.iter_mut().flatten() {
            let at = |index: usize| ring[index % ring.len()];
            let stays =
                |&index: &usize| !self.goes([at(index + ring.len() - 1), at(index), at(index + 1)]);
            let start = (0..ring.len()).find(stays).unwrap_or(0);
            *ring = self.thinned([&ring[start..], &ring[..=start]].concat());
            ring.pop();
        }
        let rings = Vec::from_iter(thin.iter().flatten().map(Vec::as_slice));
        let is_valid =
            rings.iter().all(|ring| ring.len() >= 3) && sweep::shells_of(&rings).is_some();
        if is_valid { thin } else { polygons }
    }

    /// The [thinned polygons](Self::thinned_polygons) of neighbours, each with its own edges. An added place that stays
    /// in one of them, as where a third meets their border, stays in all.
    pub(crate) fn thinned_together(
        mut edges: Vec<Self>,
        maps: &[Vec<Vec<Ring>>],
    ) -> Vec<Vec<Vec<Ring>>> {
        let (mut thin, mut changed) =
            (alloc::vec![Vec::new(); maps.len()], Vec::from_iter(0..maps.len()));
        while !changed.is_empty() {
            let mut staying = Vec::new();
            for &number in &changed {
                thin[number] = edges[number].thinned_polygons(maps[number].clone());
                let places = thin[number].iter().flatten().flatten();
                staying.extend(places.filter(|place| edges[number].is_added(place)));
            }
            let staying =
                Self { tolerance: 1.0, ..Self::default() }.with_added(&mut staying.into_iter());
            changed.clear();
            for (number, own) in edges.iter_mut().enumerate() {
                let count = own.added.len();
                own.added.retain(|place| !staying.is_added(place));
                changed.extend((own.added.len() < count).then_some(number));
            }
        }
        thin
    }
}
