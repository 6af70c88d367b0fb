//! A view of the sphere, orthographic or of the whole [`world`], and arcs as lines in it.

use super::world;
use crate::LatLon;
use crate::geometry::doubles::{dot, minus, plus, scaled, unit};
use crate::io::FileError;
use crate::lists::edges;
use crate::region::writing::flat_map::{follow::Spacing, line_on_map};
use std::vec::Vec;

/// What the user chose of the view.
#[derive(Clone, Copy, Debug)]
pub struct Camera {
    /// Latitude and longitude.
    pub center: Option<[f64; 2]>,
    /// Times the scale at which the data fits.
    pub zoom: f64,
    /// Pixels along the longer side.
    pub size: u32,
    /// The centre and the zoom do not apply to the whole world.
    pub is_world: bool,
    pub has_graticule: bool,
}

impl Camera {
    pub const DEFAULT: Self =
        Self { center: None, zoom: 1.0, size: 1600, is_world: false, has_graticule: false };

    pub fn check(&self) -> Result<(), FileError> {
        let is_place = self.center.is_none_or(|[lat, lon]| lat.abs() <= 90.0 && lon.is_finite());
        if is_place
            && self.zoom > 0.0
            && self.zoom.is_finite()
            && (16..=16_000).contains(&self.size)
        {
            return Ok(());
        }
        Err(FileError::usage(
            "a picture needs a place as its centre, a positive zoom, and 16 to 16000 pixels",
        ))
    }
}

pub(super) type Vector = [f64; 3];
pub(super) type Pixel = [f64; 2];

/// How far a line may be from its arc, in pixels.
const FLATNESS: f64 = 0.1;

/// Data that reaches further than 60° from the centre is shown on the whole globe.
const GLOBE_DEPTH: f64 = 0.5;

/// Pixels to the radius, at which doubles still place a point within a pixel.
const MAX_SCALE: f64 = 1e14;

fn normalised(vector: Vector) -> Option<Vector> {
    let length = dot(vector, vector).sqrt();
    (length > 0.0).then(|| vector.map(|x| x / length))
}

#[derive(Clone, Copy)]
pub(super) struct View {
    /// Right, up, and towards the viewer.
    axes: [Vector; 3],
    pub(super) scale: f64,
    pub(super) size: [f64; 2],
    pub(super) is_world: bool,
}

/// North is up.
fn axes_facing(towards @ [x, y, z]: Vector) -> [Vector; 3] {
    let right = normalised([-y, x, 0.0]).unwrap_or([0.0, 1.0, 0.0]);
    [right, [-z * right[1], z * right[0], x * right[1] - y * right[0]], towards]
}

/// The least and the greatest coordinate along each axis.
fn extent(axes: [Vector; 3], points: impl Iterator<Item = Vector>) -> [[f64; 2]; 3] {
    points.fold([[f64::MAX, f64::MIN]; 3], |extent, point| {
        [0, 1, 2]
            .map(|i| [extent[i][0].min(dot(axes[i], point)), extent[i][1].max(dot(axes[i], point))])
    })
}

/// The extent across and upwards without a few far outliers, such as the ferry route that leaves
/// a map extract: at most half as wide again as the middle 96% of the points.
fn main_extent(axes: [Vector; 3], points: impl Iterator<Item = Vector> + Clone) -> [[f64; 2]; 2] {
    let (whole, count) = (extent(axes, points.clone()), points.clone().count());
    [0, 1].map(|i| {
        let mut sample: Vec<f64> =
            points.clone().step_by(count / 10_000 + 1).map(|point| dot(axes[i], point)).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let trimmed = if count < 1000 { 0 } else { sample.len() / 50 };
        let (low, high) = (sample[trimmed], sample[sample.len() - 1 - trimmed]);
        [whole[i][0].max(low - (high - low) / 4.0), whole[i][1].min(high + (high - low) / 4.0)]
    })
}

impl View {
    pub(super) fn fit(camera: &Camera, points: impl Iterator<Item = Vector> + Clone) -> Self {
        if camera.is_world {
            let (width, axes) =
                (f64::from(camera.size), [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
            let scale = 0.49 * width / world::project(LatLon::new(0.0, 180.0))[0];
            return Self { axes, scale, size: [width, (width / 2.0).ceil()], is_world: true };
        }
        let sum = points.clone().fold([0.0; 3], |sum, point| [0, 1, 2].map(|i| sum[i] + point[i]));
        let mut axes = axes_facing(normalised(sum).unwrap_or([1.0, 0.0, 0.0]));
        let [across, upwards, depth] = extent(axes, points.clone());
        let is_globe = !(GLOBE_DEPTH..=2.0).contains(&depth[0])
            || (across[0] == across[1] && upwards[0] == upwards[1]);
        let (longer, mut half) = (f64::from(camera.size), [1.0; 2]);
        if is_globe {
            // Seen from above a pole, a world map is hard to recognise.
            let [x, y, z] = axes[2];
            let height = z.clamp(-0.6, 0.6);
            let [x, y, _] = normalised([x, y, 0.0])
                .unwrap_or([1.0, 0.0, 0.0])
                .map(|value| value * (1.0 - height * height).sqrt());
            axes = if depth[0] < GLOBE_DEPTH { axes_facing([x, y, height]) } else { axes };
        } else {
            let [right, up] =
                main_extent(axes, points.clone()).map(|[low, high]| (low + high) / 2.0);
            let towards = (1.0 - right * right - up * up).max(0.0).sqrt();
            axes = axes_facing(
                [0, 1, 2].map(|i| right * axes[0][i] + up * axes[1][i] + towards * axes[2][i]),
            );
            half = main_extent(axes, points).map(|[low, high]| high.max(-low));
        }
        if let Some([lat, lon]) = camera.center {
            let ((sin_lat, cos_lat), (sin_lon, cos_lon)) =
                (libm::sincos(lat.to_radians()), libm::sincos((lon % 360.0).to_radians()));
            axes = axes_facing([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]);
        }
        let largest = half[0].max(half[1]).max(f64::MIN_POSITIVE);
        let size = half.map(|half| (longer * (half / largest).max(0.5)).ceil());
        Self {
            axes,
            scale: (0.48 * longer / largest * camera.zoom).min(MAX_SCALE),
            size,
            is_world: false,
        }
    }

    /// The place in the middle, and the degrees from there within which all of the picture is.
    pub(super) fn reach(&self) -> (LatLon, f64) {
        let sine = self.size[0].hypot(self.size[1]) / 2.0 / self.scale;
        (
            LatLon::of_vector(self.axes[2]),
            if self.shows_horizon() { 180.0 } else { libm::asin(sine).to_degrees() },
        )
    }

    fn world_pixel(&self, place: LatLon) -> Pixel {
        let [right, up] = world::project(place);
        [self.size[0] / 2.0 + self.scale * right, self.size[1] / 2.0 - self.scale * up]
    }

    /// A ring of the flat map, in the view of the whole world.
    pub(super) fn flat_ring(&self, ring: &[LatLon]) -> Vec<Pixel> {
        edges(ring).flat_map(world::steps).map(|place| self.world_pixel(place)).collect()
    }

    /// A point's coordinates along the view's axes.
    pub(super) fn rotate(&self, point: Vector) -> Vector {
        self.axes.map(|axis| dot(axis, point))
    }

    pub(super) fn pixel(&self, point @ [right, up, _]: Vector) -> Pixel {
        if self.is_world {
            return self.world_pixel(LatLon::of_vector(point));
        }
        [self.size[0] / 2.0 + self.scale * right, self.size[1] / 2.0 - self.scale * up]
    }

    /// Whether a rotated point is on the near side, and within `margin` pixels of the picture.
    pub(super) fn shows(&self, point: Vector, margin: f64) -> bool {
        self.is_world
            || point[2] >= 0.0
                && (0..2).all(|i| (self.scale * point[i]).abs() <= self.size[i] / 2.0 + margin)
    }

    /// Whether the sphere's outline passes through the picture.
    pub(super) fn shows_horizon(&self) -> bool {
        self.scale < self.size[0].hypot(self.size[1]) / 2.0
    }

    /// A ring on the near side, counter-clockwise, about all that the picture shows.
    pub(super) fn rim(&self) -> impl Iterator<Item = Vector> {
        const CORNERS: u32 = 360;
        let [right, up, towards] = self.axes;
        let radius = (0.55 * self.size[0].hypot(self.size[1]) / self.scale).clamp(1e-6, 0.999_95);
        (0..CORNERS).map(move |corner| {
            let (sin, cos) =
                libm::sincos(core::f64::consts::TAU * f64::from(corner) / f64::from(CORNERS));
            let across = plus(scaled(right, radius * cos), scaled(up, radius * sin));
            plus(across, scaled(towards, (1.0 - radius * radius).sqrt()))
        })
    }

    /// Adds the pixels of an arc between rotated points inside the [rim](Self::rim), all but its last.
    pub(super) fn follow(&self, from: Vector, to: Vector, pixels: &mut Vec<Pixel>) {
        if self.scale * dot(minus(to, from), minus(to, from)) / 8.0 < FLATNESS {
            return pixels.push(self.pixel(from));
        }
        self.follow(from, unit(plus(from, to)), pixels);
        self.follow(unit(plus(from, to)), to, pixels);
    }

    /// Calls `line` for each piece of the visible part of an arc between rotated points.
    pub(super) fn trace(&self, from: Vector, to: Vector, line: &mut dyn FnMut(Pixel, Pixel)) {
        if self.is_world {
            let parts = line_on_map(&[from, to].map(LatLon::of_vector), Spacing::Degrees);
            let ends = parts.iter().flat_map(|part| part.windows(2));
            return ends
                .for_each(|ends| line(self.world_pixel(ends[0]), self.world_pixel(ends[1])));
        }
        let horizon = || {
            let [x, y, _] = [0, 1, 2].map(|i| from[i] * to[2].abs() + to[i] * from[2].abs());
            normalised([x, y, 0.0])
        };
        let visible = match (from[2] >= 0.0, to[2] >= 0.0) {
            (true, true) => Some((from, to)),
            (true, false) => horizon().map(|edge| (from, edge)),
            (false, true) => horizon().map(|edge| (edge, to)),
            (false, false) => None,
        };
        if let Some((from, to)) = visible {
            self.flatten(from, to, 0, line);
        }
    }

    fn flatten(&self, from: Vector, to: Vector, depth: u32, line: &mut dyn FnMut(Pixel, Pixel)) {
        let chord = [0, 1, 2].map(|i| to[i] - from[i]);
        let length = dot(chord, chord).sqrt();
        // No point of an arc is further from its start than its end is.
        if !self.shows(from, self.scale * length + 8.0) {
            return;
        }
        let is_straight = self.scale * length * length / 8.0 < FLATNESS
            && self.scale * length < 4.0 * self.size[0];
        match normalised([0, 1, 2].map(|i| from[i] + to[i])).filter(|_| !is_straight && depth < 64)
        {
            Some(middle) => {
                self.flatten(from, middle, depth + 1, line);
                self.flatten(middle, to, depth + 1, line);
            }
            None => line(self.pixel(from), self.pixel(to)),
        }
    }
}
