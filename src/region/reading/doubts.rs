//! Signs that a feature is not read as it was meant.

use super::flat_area::areas_differ;
use super::map_sides::{self, POLAR_LATITUDE};
use super::rules::{FULL_TURN_SLACK, Rules, SAME_AREA, enclosure, is_jump, is_pole, open, step};
use crate::LatLon;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::lists::edges;
use crate::region::Coordinates;
use alloc::vec::Vec;
use core::{f64::consts::TAU, fmt};

/// A latitude up to this one is the pole, in a file or a geometry.
pub(crate) const MOST_LATITUDE: f64 = 90.001;

/// A box that jumps the antimeridian and is no larger than this, in degrees, is plainly meant so.
const SMALL_SCENE: f64 = 30.0;

/// Ends within so many degrees of one parallel are taken to be meant as on it.
const NEAR_PARALLEL: f64 = 0.01;

/// How far an arc may stray from the parallel of its ends.
const MOST_STRAY: f64 = 10_000.0 / EARTH_RADIUS_METRES;

/// A reason to warn about a feature. It displays as the rest of "3 of 7 features …".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Doubt {
    /// A ring is read as a swath over both poles.
    Swath,
    /// A box is written over 180° wide, and is read the short way round.
    WideBox,
    /// An edge along a parallel is read as an arc, which strays from it by over 10 km.
    LongParallel,
    /// An edge is written as 360° long, but is no side of a map, and vanishes.
    FullTurn,
    /// Edges are flat, but one jumps the antimeridian and so goes round the world.
    Uncut,
    /// Rings are oriented, but most features' shells run clockwise.
    Clockwise,
    /// A latitude is up to 0.001° beyond a pole, and is read as that pole.
    BeyondPole,
    /// Only polygons are wanted, and a feature has points or lines beside them.
    PartsLeftOut,
    /// Only polygons are wanted, and a feature has just points or lines.
    NoPolygon,
    /// A [shape](crate::shape::Shape) has only polygons that enclose nothing, and is measured as their outline.
    Collapsed,
    /// The areas of a feature with arcs and with flat edges differ by over 1%.
    FlatArea,
    /// A ring jumps the antimeridian, touches no pole, and is read as over half the sphere.
    OverHalf,
}

/// The setting that gives the other reading. Each front end has its own name for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// [`Rules::flat_edges`].
    FlatEdges,
    /// [`Rules::arc_edges`].
    ArcEdges,
    /// [`Rules::oriented`], turned on or off.
    Oriented,
}

const WORDS: [(Doubt, &str, &str); 12] = [
    (Doubt::Swath, "swath", "have a ring that is read as a swath over both poles"),
    (
        Doubt::WideBox,
        "wide_box",
        "have a box written over 180° wide, which is read the short way round",
    ),
    (
        Doubt::LongParallel,
        "long_parallel",
        "have an edge along a parallel whose arc strays from it by over 10 km",
    ),
    (Doubt::FullTurn, "full_turn", "have an edge written as 360° long, which vanishes as an arc"),
    (
        Doubt::Uncut,
        "uncut",
        "have an edge that jumps the antimeridian, and as a flat edge goes round the world",
    ),
    (Doubt::Clockwise, "clockwise", "run clockwise, and so are read as all the rest of the sphere"),
    (
        Doubt::BeyondPole,
        "beyond_pole",
        "have a latitude within 0.001° beyond a pole, which is read as that pole",
    ),
    (
        Doubt::PartsLeftOut,
        "parts_left_out",
        "have points or lines beside their polygons, which are left out",
    ),
    (Doubt::NoPolygon, "no_polygon", "have no polygon"),
    (
        Doubt::Collapsed,
        "collapsed",
        "have only polygons that enclose nothing, which are measured as lines or points and cut as nothing",
    ),
    (Doubt::FlatArea, "flat_area", "have an area that is over 1% off the one on a flat map"),
    (
        Doubt::OverHalf,
        "over_half",
        "have a ring that jumps the antimeridian and is read as over half the sphere",
    ),
];

impl Doubt {
    /// Such as `"wide_box"`.
    pub fn name(self) -> &'static str {
        WORDS[self as usize].1
    }

    /// What would read it otherwise, and the rest of a sentence that starts with that setting.
    pub fn remedy(self) -> Option<(Remedy, &'static str)> {
        match self {
            Self::Swath | Self::OverHalf => {
                Some((Remedy::Oriented, "takes the side to the left of each ring"))
            }
            Self::FlatArea => Some((Remedy::FlatEdges, "takes the edges as the map draws them")),
            Self::Clockwise => {
                Some((Remedy::Oriented, "is only for rings with the inside on their left"))
            }
            Self::WideBox | Self::FullTurn => {
                Some((Remedy::FlatEdges, "follows the longitudes as written"))
            }
            Self::LongParallel => Some((Remedy::FlatEdges, "follows the parallel")),
            Self::Uncut => Some((Remedy::ArcEdges, "takes the short way")),
            Self::BeyondPole | Self::PartsLeftOut | Self::NoPolygon | Self::Collapsed => None,
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(WORDS[*self as usize].2)
    }
}

/// The doubts about one feature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Doubts(u16);

impl Doubts {
    /// Whether there is none.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether this is one of them.
    pub fn contains(self, doubt: Doubt) -> bool {
        self.0 >> doubt as u16 & 1 == 1
    }

    pub(crate) fn add_if(&mut self, is_so: bool, doubt: Doubt) {
        self.0 |= u16::from(is_so) << doubt as u16;
    }
}

/// A doubt to warn of once, for a whole input. It displays as "3 of 7 features have …".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Finding {
    /// What is in doubt.
    pub doubt: Doubt,
    /// Of how many features.
    pub count: usize,
    /// The input's number of features.
    pub total: usize,
    /// The least of their numbers.
    pub first: usize,
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if matches!(self.doubt, Doubt::PartsLeftOut | Doubt::NoPolygon) {
            out.write_str("points and lines enclose nothing, and ")?;
        }
        write!(out, "{} of {} features {}", self.count, self.total, self.doubt)
    }
}

/// Counts the doubts about the features of one input.
///
/// ```
/// use ratsphere::LatLon;
/// use ratsphere::region::{Coordinates, Doubt, DoubtCounts, Layer, Rules};
///
/// let corners = [(-40.0, -150.0), (-40.0, 150.0), (40.0, 150.0), (40.0, -150.0)];
/// let wide_box = Coordinates::polygon([corners.map(|(lat, lon)| LatLon::new(lat, lon))]);
/// let (mut layer, mut counts) = (Layer::default(), DoubtCounts::default());
/// counts.add(0, layer.add(wide_box.clone(), Rules::default())?);
/// counts.add(1, layer.add(wide_box, Rules::default().arc_edges())?);
/// assert!(counts.findings(2).map(|found| (found.doubt, found.count)).eq([(Doubt::WideBox, 1)]));
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DoubtCounts([(usize, usize); WORDS.len()]);

impl DoubtCounts {
    /// Adds those of the feature of this number. Features may come in any order.
    pub fn add(&mut self, feature: usize, doubts: Doubts) {
        for ((count, first), _) in
            self.0.iter_mut().zip(WORDS).filter(|entry| doubts.contains(entry.1.0))
        {
            *first = if *count == 0 { feature } else { feature.min(*first) };
            *count += 1;
        }
    }

    /// What to warn of, for an input of so many features.
    pub fn findings(&self, total: usize) -> impl Iterator<Item = Finding> {
        let all = self.0.into_iter().zip(WORDS).map(move |((count, first), (doubt, ..))| Finding {
            doubt,
            count,
            total,
            first,
        });
        // An ocean or two may well run clockwise.
        all.filter(|found| match found.doubt {
            Doubt::Clockwise => found.count >= 2 && 2 * found.count > found.total,
            _ => found.count > 0,
        })
    }
}

/// The south-west and north-east corners of a ring that has just those and the other two.
fn box_of(ring: &[LatLon]) -> Option<[LatLon; 2]> {
    let [a, b, c, d] = *ring else { return None };
    let is_box = edges(ring).all(|[from, to]| (from.lat == to.lat) != (from.lon == to.lon))
        && a.lat != c.lat
        && b.lon != d.lon
        && a.lon != c.lon;
    is_box.then(|| {
        [
            LatLon::new(a.lat.min(c.lat), a.lon.min(c.lon)),
            LatLon::new(a.lat.max(c.lat), a.lon.max(c.lon)),
        ]
    })
}

/// Whether an edge has its ends near one parallel, and its arc strays from that.
fn strays(edge @ [from, to]: [LatLon; 2]) -> bool {
    // No arc of under 9° strays so far.
    if (from.lat - to.lat).abs() > 2.0 * NEAR_PARALLEL || is_pole(from) || step(edge).abs() < 9.0 {
        return false;
    }
    let lat = from.lat.midpoint(to.lat).abs().to_radians();
    libm::atan2(libm::sin(lat), libm::cos(lat) * libm::cos(step(edge).to_radians() / 2.0)) - lat
        > MOST_STRAY
        && lat > 0.0
}

/// Whether an edge is written nearly round the world, and would be short the other way.
fn is_short_jump(edge @ [from, _]: [LatLon; 2]) -> bool {
    is_jump(edge) && step(edge).abs() <= SMALL_SCENE && from.lat.abs() < POLAR_LATITUDE
}

impl Rules {
    fn review_ring(self, ring: &[LatLon], is_shell: bool, doubts: &mut Doubts) {
        let is_long = |[from, to]: [LatLon; 2]| (to.lon - from.lon).abs() >= 9.0;
        let has_long_edge = edges(ring).any(is_long);
        let mut is_swath = false;
        if if self.is_oriented { is_shell } else { has_long_edge } {
            let mut arcs = Vec::new();
            // What cannot be read fails when the feature is.
            _ = self.with_rough_edges().arcs_of(ring, 0, &mut arcs);
            let area;
            (area, is_swath) = enclosure(&arcs);
            doubts.add_if(self.is_oriented && area < 0.0, Doubt::Clockwise);
            doubts.add_if(!self.is_oriented && is_swath, Doubt::Swath);
            let is_over_half = area.abs() > TAU + SAME_AREA
                && edges(&arcs).any(is_jump)
                && !arcs.iter().copied().any(is_pole);
            doubts.add_if(!self.is_oriented && !is_swath && is_over_half, Doubt::OverHalf);
        }
        if !has_long_edge || self.has_stated_arcs {
            return;
        }
        let (sides, corners) = (map_sides::find(ring, self.is_oriented), box_of(ring));
        let mut others = edges(ring)
            .enumerate()
            .filter(|(index, _)| sides.get(*index) != Some(&true))
            .map(|entry| entry.1);
        let has_sides = sides.contains(&true);
        let is_wide_box = !has_sides
            && corners.is_some_and(|[low, high]| high.lon - low.lon > 180.0)
            && edges(ring).any(is_jump);
        let is_small = |[low, high]: [LatLon; 2]| {
            high.lat - low.lat <= SMALL_SCENE && step([low, high]).abs() <= SMALL_SCENE
        };
        let is_scene = is_wide_box && corners.is_some_and(is_small);
        if self.flat_tolerance.is_some() {
            doubts.add_if((is_scene || !is_wide_box) && others.any(is_short_jump), Doubt::Uncut);
        } else if is_wide_box && !is_scene {
            doubts.add_if(true, Doubt::WideBox);
        } else if !is_scene {
            // A swath is no flat map's, so ends that are only near one parallel are so by chance.
            let is_meant = |[from, to]: &[LatLon; 2]| !is_swath || from.lat == to.lat;
            doubts.add_if(others.filter(is_meant).any(strays), Doubt::LongParallel);
            doubts.add_if(!has_sides && self.loses_full_turn(ring), Doubt::FullTurn);
        }
    }

    /// Flat edges need not be followed closely to tell which side a ring encloses.
    fn with_rough_edges(self) -> Self {
        self.flat_tolerance.map_or(self, |metres| self.flat_edges(metres.max(1e4)))
    }

    /// Whether no kind of edges was stated, and the area of some polygons depends on that.
    pub(crate) fn doubts_area_of<Ring: AsRef<[LatLon]>>(
        self,
        polygons: &[impl AsRef<[Ring]>],
    ) -> bool {
        self.flat_tolerance.is_none()
            && !self.has_stated_arcs
            && areas_differ(polygons, self.is_oriented)
    }

    /// Brings latitudes just beyond a pole back to it, and finds what is in doubt.
    pub(crate) fn review(self, feature: &mut Coordinates) -> Doubts {
        let mut doubts = Doubts::default();
        for place in feature
            .places_mut()
            .filter(|place| place.lat.abs() > 90.0 && place.lat.abs() <= MOST_LATITUDE)
        {
            place.lat = 90_f64.copysign(place.lat);
            doubts.add_if(true, Doubt::BeyondPole);
        }
        for (index, ring) in feature.polygons.iter().flat_map(|rings| rings.iter().enumerate()) {
            self.review_ring(open(ring), index == 0, &mut doubts);
        }
        // One reason to choose flat edges is enough.
        let is_settled = [Doubt::WideBox, Doubt::LongParallel, Doubt::FullTurn]
            .iter()
            .any(|&own| doubts.contains(own));
        doubts.add_if(!is_settled && self.doubts_area_of(&feature.polygons), Doubt::FlatArea);
        for edge in
            feature.lines.iter().flat_map(|line| line.windows(2)).map(|ends| [ends[0], ends[1]])
        {
            let is_full_turn =
                is_jump(edge) && step(edge).abs() < FULL_TURN_SLACK && edge[0].lat == edge[1].lat;
            if self.flat_tolerance.is_some() {
                doubts.add_if(is_short_jump(edge) && !is_full_turn, Doubt::Uncut);
            } else if !self.has_stated_arcs {
                doubts.add_if(strays(edge), Doubt::LongParallel);
            }
        }
        for line in
            feature.lines.iter().filter(|_| self.flat_tolerance.is_none() && !self.has_stated_arcs)
        {
            // A longer line may just step from one side of the map to the other.
            let is_parallel = matches!(line[..], [from, to] if from.lat == to.lat && is_jump([from, to]) && step([from, to]) == 0.0);
            doubts.add_if(is_parallel, Doubt::FullTurn);
        }
        doubts
    }

    /// The same where only polygons are wanted.
    pub(crate) fn review_polygons(self, feature: &mut Coordinates) -> Doubts {
        let has_others = feature.has_points_or_lines();
        (feature.points, feature.lines) = (Vec::new(), Vec::new());
        let mut doubts = self.review(feature);
        doubts.add_if(
            has_others,
            if feature.polygons.is_empty() { Doubt::NoPolygon } else { Doubt::PartsLeftOut },
        );
        doubts
    }
}
