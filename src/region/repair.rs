//! One feature's repair, from its coordinates to those that are written.

use super::flat_map::follow::Spacing;
use super::flat_map::is_finished_map;
use super::rules::open;
use super::{Coordinates, Doubts, Faults, Form, Region, Rules};
use crate::{Error, LatLon};
use alloc::vec::Vec;

pub(crate) type Polygons = Vec<Vec<Vec<LatLon>>>;

/// The repair of a feature's polygons, as the command, Python and JavaScript make it.
///
/// Repairing its [`polygons`](Self::polygons) in the same form changes nothing, if rings for the
/// sphere are read as [oriented](Rules::oriented).
///
/// ```
/// use ratsphere::LatLon;
/// use ratsphere::region::{Coordinates, Form, Repair, Rules};
///
/// let bow_tie = [(0.0, 179.0), (2.0, -179.0), (0.0, -179.0), (2.0, 179.0)];
/// let mut feature = Coordinates::polygon([bow_tie.map(|(lat, lon)| LatLon::new(lat, lon))]);
/// let once = Repair::new(feature.clone(), Rules::default(), Form::Map(10.0))?;
/// feature.polygons = once.polygons();
/// let twice = Repair::new(feature, Rules::default(), Form::Map(10.0))?;
/// assert!(once.faults.crossings && !twice.faults.crossings && twice.polygons() == once.polygons());
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Repair {
    /// What the polygons enclose.
    pub region: Region,
    /// What was wrong with them.
    pub faults: Faults,
    /// What may have been misread. Points and lines are not looked at, since they stay as they are.
    pub doubts: Doubts,
    /// With open rings.
    given: Polygons,
    form: Form,
}

fn with_open_rings(mut polygons: Polygons) -> Polygons {
    polygons.iter_mut().flatten().for_each(|ring| ring.truncate(open(ring).len()));
    polygons
}

fn is_finished(given: &Polygons, form: Form) -> bool {
    matches!(form, Form::Map(metres) if is_finished_map(given, Spacing::within(metres)))
}

impl Repair {
    /// # Errors
    /// As for [`Layer::add_polygons`](super::Layer::add_polygons).
    pub fn new(feature: Coordinates, rules: Rules, form: Form) -> Result<Self, Error> {
        let mut feature = Coordinates::of_polygons(feature.polygons);
        let doubts = rules.review(&mut feature);
        let (region, faults) = match Region::of_small_convex(&feature.polygons, rules) {
            Some(region) => (region, Faults::default()),
            None => Region::repair(&feature.polygons, rules)?,
        };
        let given = with_open_rings(feature.polygons);
        let is_sound = faults == Faults::default() || is_finished(&given, form);
        Ok(Self {
            region,
            faults: if is_sound { Faults::default() } else { faults },
            doubts,
            given,
            form,
        })
    }

    /// The polygons to write, with rings that do not repeat their first vertex.
    pub fn polygons(&self) -> Vec<Vec<Vec<LatLon>>> {
        self.region.written_repair(&self.given, self.form)
    }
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

    /// The same for the repair of these polygons. A flat map has places that are finer than any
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
