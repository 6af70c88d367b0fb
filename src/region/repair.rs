//! One feature's repair, from its coordinates to those that are written.

use super::writing::{Polygons, is_finished, with_open_rings};
use super::{Coordinates, Doubts, Faults, Form, Region, Rules};
use crate::{Error, LatLon};
use alloc::vec::Vec;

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

impl Repair {
    /// # Errors
    /// As for [`Layer::add_polygons`](super::Layer::add_polygons).
    pub fn new(feature: Coordinates, rules: Rules, form: Form) -> Result<Self, Error> {
        Self::make(feature, rules, form, true)
    }

    /// As [`new`](Self::new), but its `faults` are left empty, which spares a search for them.
    ///
    /// # Errors
    /// As there.
    #[doc(hidden)]
    pub fn without_faults(feature: Coordinates, rules: Rules, form: Form) -> Result<Self, Error> {
        Self::make(feature, rules, form, false)
    }

    fn make(
        feature: Coordinates,
        rules: Rules,
        form: Form,
        finds_faults: bool,
    ) -> Result<Self, Error> {
        let mut feature = Coordinates::of_polygons(feature.polygons);
        let (doubts, form) = (rules.review(&mut feature), form.for_rules(rules));
        let (region, faults) = match Region::of_small_convex(&feature.polygons, rules) {
            Some(region) => (region, Faults::default()),
            None if finds_faults => Region::repair(&feature.polygons, rules)?,
            None => (Region::from_polygons(&feature.polygons, rules)?, Faults::default()),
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
