//! From a region to the degrees that are written: uncut for the sphere, or cut open for a flat map.

pub(crate) mod flat_map;

use super::reading::rules::open;
use super::{Form, Region};
use crate::LatLon;
use alloc::vec::Vec;
use flat_map::follow::Spacing;
use flat_map::is_finished_map;

pub(crate) type Polygons = Vec<Vec<Vec<LatLon>>>;

pub(super) fn with_open_rings(mut polygons: Polygons) -> Polygons {
    polygons.iter_mut().flatten().for_each(|ring| ring.truncate(open(ring).len()));
    polygons
}

pub(super) fn is_finished(given: &Polygons, form: Form) -> bool {
    matches!(form, Form::Map(metres) if is_finished_map(given, Spacing::within(metres)))
}

impl Region {
    /// The polygons to write: its [`polygons`](Self::polygons) or its
    /// [`flat_polygons`](Self::flat_polygons).
    pub fn written(&self, form: Form) -> Vec<Vec<Vec<LatLon>>> {
        match form {
            Form::Map(metres) => self.flat_polygons(metres),
            Form::Sphere => {
                let owned = |rings: Vec<&[LatLon]>| rings.into_iter().map(<[_]>::to_vec).collect();
                self.polygons().into_iter().map(owned).collect()
            }
        }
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
