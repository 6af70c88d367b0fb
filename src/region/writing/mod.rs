//! From a region to the degrees that are written: uncut for the sphere, or cut open for a flat map.

pub(crate) mod flat_map;

use super::flat_edges::FlatEdges;
use super::reading::rules::open;
use super::{Form, Region};
use crate::LatLon;
use alloc::vec::Vec;
use flat_map::follow::Spacing;
use flat_map::{is_finished_map, regions_on_map};

pub(crate) type Polygons = Vec<Vec<Vec<LatLon>>>;

pub(super) fn with_open_rings(mut polygons: Polygons) -> Polygons {
    polygons.iter_mut().flatten().for_each(|ring| ring.truncate(open(ring).len()));
    polygons
}

pub(super) fn is_finished(given: &Polygons, form: Form) -> bool {
    form.map_tolerance().is_some_and(|metres| is_finished_map(given, Spacing::within(metres)))
}

impl Region {
    /// The polygons to write: its [`polygons`](Self::polygons) or its
    /// [`flat_polygons`](Self::flat_polygons).
    pub fn written(&self, form: Form) -> Vec<Vec<Vec<LatLon>>> {
        match self.flat.no_finer(form) {
            Form::Map(metres) | Form::FlatMap(metres) => {
                self.finished(self.flat_polygons(metres), form)
            }
            Form::Sphere => {
                let owned = |rings: Vec<&[LatLon]>| rings.into_iter().map(<[_]>::to_vec).collect();
                self.polygons().into_iter().map(owned).collect()
            }
        }
    }

    /// Its polygons on the map, without the added places if the form has none.
    fn finished(&self, polygons: Polygons, form: Form) -> Polygons {
        if matches!(form, Form::FlatMap(_)) {
            self.flat.thinned_polygons(polygons)
        } else {
            polygons
        }
    }

    /// What is [`written`](Self::written) of regions whose edges do not cross, such as the pieces of an
    /// overlay. On a map, neighbours get the same places along their border, and so still tile.
    pub fn written_together(regions: &[&Self], form: Form) -> Vec<Vec<Vec<Vec<LatLon>>>> {
        let coarsest = regions.iter().fold(form, |form, region| region.flat.no_finer(form));
        let Some(metres) = coarsest.map_tolerance() else {
            return regions.iter().map(|region| region.written(form)).collect();
        };
        let all =
            Vec::from_iter(regions.iter().map(|region| (region.polygons(), region.is_large())));
        let maps = regions_on_map(&all, Spacing::within(metres));
        if !matches!(form, Form::FlatMap(_)) {
            return maps;
        }
        FlatEdges::thinned_together(
            regions.iter().map(|region| region.flat.clone()).collect(),
            &maps,
        )
    }

    /// The polygons to write for the repair of `given`. A flat map has places that are finer than any
    /// snap, beside its cuts. So one that is finished is kept, and not made again from its snaps.
    pub(crate) fn written_repair(&self, given: &Polygons, form: Form) -> Polygons {
        let written = self.written(form);
        if form == Form::Sphere || written == *given {
            return written;
        }
        let given = with_open_rings(given.clone());
        if written != given && is_finished(&given, form) { given } else { written }
    }
}
