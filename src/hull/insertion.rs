//! The incremental hull: each point replaces the facets that it is strictly above.
//!
//! A new point of the sphere is strictly outside the hull of the others, so there is such a facet.
//! It is off that facet's plane, so no new simplex is flat. A facet in whose plane it lies stays,
//! which gives a face with many vertices its placing triangulation, and needs no perturbation.

use super::exact::ExactMinors;
use super::filter::Filter;
use super::minors::MAX_COLUMNS;
use super::rows::{Row, Rows};
use super::{HullError, MAX_DIMENSION};
use alloc::vec::Vec;
use core::cmp::Ordering;

const NONE: u32 = u32::MAX;

/// The points by their place in the order of insertion, and after them the flat's helpers.
pub(super) struct Points<'a> {
    pub(super) rows: &'a Rows,
    pub(super) order: &'a [u32],
    pub(super) helpers: &'a Rows,
    pub(super) filter: Filter,
    pub(super) exact: ExactMinors,
}

impl Points<'_> {
    fn inner(&self) -> u32 {
        self.order.len() as u32
    }

    /// `Less` if a point is above the plane of a facet, whose last entries are the flat's poles.
    #[inline]
    fn side(&mut self, facet: &[u32; MAX_DIMENSION], point: u32) -> Ordering {
        self.filter.sign(facet, point).unwrap_or_else(|| self.exact_side(facet, point))
    }

    #[cold]
    fn exact_side(&mut self, facet: &[u32; MAX_DIMENSION], point: u32) -> Ordering {
        let (mut rows, dimension) = ([Row::default(); MAX_COLUMNS], self.rows.dimension);
        for (row, &number) in rows.iter_mut().zip(facet[..dimension].iter().chain([&point])) {
            *row = match self.order.get(number as usize) {
                Some(&point) => self.rows.row(point),
                None => self.helpers.row(number - self.inner()),
            };
        }
        self.exact.sign(&rows[..=dimension])
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Untested,
    Kept,
    /// Below the point that is going in, or free since an earlier one.
    Replaced,
    New,
}

pub(super) struct Facets<'a> {
    points: Points<'a>,
    /// The vertices of one facet.
    size: usize,
    vertices: Vec<u32>,
    /// Each is opposite the vertex in the same place.
    neighbours: Vec<u32>,
    states: Vec<State>,
    free: Vec<u32>,
    /// The facet being tested, and then the poles.
    plane: [u32; MAX_DIMENSION],
    recent: u32,
    replaced: Vec<u32>,
    kept: Vec<u32>,
    /// Each new facet, the replaced one that it copies, and the place of the new vertex.
    created: Vec<(u32, u32, usize)>,
}

impl<'a> Facets<'a> {
    /// The hull of three or more independent points.
    pub(super) fn of_simplex(mut points: Points<'a>, basis: &[u32]) -> Self {
        let size = basis.len() - 1;
        let mut plane: [u32; MAX_DIMENSION] = core::array::from_fn(|place| {
            (points.order.len() + 1 + place).saturating_sub(size) as u32
        });
        let (mut vertices, mut neighbours) = (Vec::new(), Vec::new());
        for (left_out, &apex) in basis.iter().enumerate() {
            // Facet i lacks point i, so it is also the neighbour opposite that point.
            let mut others = Vec::from_iter((0..=size as u32).filter(|&i| i as usize != left_out));
            plane.iter_mut().zip(&others).for_each(|(slot, &i)| *slot = basis[i as usize]);
            if points.side(&plane, apex).is_lt() {
                others.swap(0, 1);
            }
            vertices.extend(others.iter().map(|&i| basis[i as usize]));
            neighbours.extend(others);
        }
        Self {
            points,
            size,
            vertices,
            neighbours,
            states: alloc::vec![State::Untested; size + 1],
            free: Vec::new(),
            plane,
            recent: 0,
            replaced: Vec::new(),
            kept: Vec::new(),
            created: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.states.len() - self.free.len()
    }

    #[inline(always)]
    fn start(&self, facet: u32) -> usize {
        facet as usize * self.size
    }

    /// Where a facet has a value in one of the two arrays. The search has no branch to mispredict.
    #[inline(always)]
    fn place_of(&self, array: &[u32], facet: u32, value: u32) -> usize {
        let entries = array[self.start(facet)..][..self.size].iter().enumerate();
        entries.fold(0, |found, (place, &entry)| if entry == value { place } else { found })
    }

    /// Leaves the facet in `plane`.
    #[inline(always)]
    fn is_below(&mut self, facet: u32, point: u32) -> bool {
        let vertices = &self.vertices[self.start(facet)..];
        for place in 0..MAX_DIMENSION {
            if place < self.size {
                self.plane[place] = vertices[place];
            }
        }
        self.points.side(&self.plane, point).is_lt()
    }

    /// Walks through the cones from the inner point over the facets, towards the one that holds
    /// the point. The triangulation is regular, so the walk has no cycle.
    fn find_facet_below(&mut self, point: u32) -> u32 {
        let (mut facet, mut previous) = (self.recent, NONE);
        while !self.is_below(facet, point) {
            let neighbours = &self.neighbours[self.start(facet)..][..self.size];
            let is_towards = |&(place, &neighbour): &(usize, &u32)| {
                let mut wall = self.plane;
                wall[place] = self.points.inner();
                neighbour != previous && self.points.side(&wall, point).is_gt()
            };
            let next = neighbours.iter().enumerate().find(is_towards);
            (previous, facet) = (facet, *next.expect("the point is outside the hull").1);
        }
        facet
    }

    pub(super) fn insert(&mut self, point: u32, limit: usize) -> Result<(), HullError> {
        let first = self.find_facet_below(point);
        self.states[first as usize] = State::Replaced;
        self.replaced.push(first);
        let mut done = 0;
        while let Some(&facet) = self.replaced.get(done) {
            done += 1;
            for place in 0..self.size {
                let neighbour = self.neighbours[self.start(facet) + place];
                if self.states[neighbour as usize] == State::Untested {
                    let (state, list) = match self.is_below(neighbour, point) {
                        true => (State::Replaced, &mut self.replaced),
                        false => (State::Kept, &mut self.kept),
                    };
                    self.states[neighbour as usize] = state;
                    list.push(neighbour);
                }
                if self.states[neighbour as usize] == State::Kept {
                    self.create(facet, place, point, limit)?;
                }
            }
        }
        self.join_created();
        for facet in self.kept.drain(..).chain(self.created.drain(..).map(|created| created.0)) {
            self.states[facet as usize] = State::Untested;
        }
        self.free.append(&mut self.replaced);
        Ok(())
    }

    /// Joins the point to a ridge of the horizon. The replaced facet gets the new one as its
    /// neighbour there, for [`join_created`](Self::join_created) to find.
    #[inline]
    fn create(
        &mut self,
        old: u32,
        place: usize,
        point: u32,
        limit: usize,
    ) -> Result<(), HullError> {
        let new = match self.free.pop() {
            Some(facet) => facet,
            None => self.grow(limit)?,
        };
        let (from, to) = (self.start(old), self.start(new));
        let outer = core::mem::replace(&mut self.neighbours[from + place], new);
        for index in 0..self.size {
            self.vertices[to + index] = self.vertices[from + index];
            self.neighbours[to + index] = NONE;
        }
        (self.vertices[to + place], self.neighbours[to + place]) = (point, outer);
        let back = self.start(outer) + self.place_of(&self.neighbours, outer, old);
        self.neighbours[back] = new;
        self.states[new as usize] = State::New;
        self.created.push((new, old, place));
        self.recent = new;
        Ok(())
    }

    /// A new slot. The arrays grow by a quarter, so that little of them is ever unused.
    fn grow(&mut self, limit: usize) -> Result<u32, HullError> {
        let count = self.states.len();
        // Replaced facets hold their slots until the point is in.
        if count - self.replaced.len() >= limit.saturating_mul(2) || count >= NONE as usize {
            return Err(HullError::TooManySimplices { estimate: count as u64, limit });
        }
        for array in [&mut self.vertices, &mut self.neighbours] {
            if array.capacity() - array.len() < self.size {
                let more = (count / 4 + 1) * self.size;
                array.try_reserve_exact(more).map_err(|_| HullError::OutOfMemory)?;
            }
            array.resize(array.len() + self.size, NONE);
        }
        self.states.push(State::New);
        Ok(count as u32)
    }

    /// Two new facets are neighbours if their ridges on the horizon share all vertices but one.
    /// Turning about those shared vertices, through the replaced facets, leads from one to the other.
    fn join_created(&mut self) {
        for &(new, old, apex) in &self.created {
            for place in 0..self.size {
                if self.neighbours[self.start(new) + place] != NONE {
                    continue;
                }
                // Of the two other vertices of `facet`, the turn leaves one `behind`.
                let (mut facet, mut behind, mut ahead) = (old, place, apex);
                let other = loop {
                    let next = self.neighbours[self.start(facet) + behind];
                    if self.states[next as usize] == State::New {
                        break next;
                    }
                    let vertex = self.vertices[self.start(facet) + ahead];
                    behind = self.place_of(&self.vertices, next, vertex);
                    ahead = self.place_of(&self.neighbours, next, facet);
                    facet = next;
                };
                self.neighbours[new as usize * self.size + place] = other;
                self.neighbours[other as usize * self.size + ahead] = new;
            }
        }
    }

    /// The vertices, by the points' own numbers, and the neighbours, with no free slots.
    pub(super) fn into_arrays(mut self) -> [Vec<u32>; 2] {
        let (count, size) = (self.len(), self.size);
        let holes = self.free.iter().filter(|&&hole| (hole as usize) < count);
        let beyond = (count..self.states.len()).filter(|&i| self.states[i] != State::Replaced);
        for (&hole, facet) in holes.zip(beyond) {
            let (from, to) = (facet * size..(facet + 1) * size, hole as usize * size);
            self.vertices.copy_within(from.clone(), to);
            self.neighbours.copy_within(from.clone(), to);
            for place in from {
                let neighbour = self.neighbours[place];
                let back = self.place_of(&self.neighbours, neighbour, facet as u32);
                self.neighbours[neighbour as usize * size + back] = hole;
            }
        }
        let mut arrays = [self.vertices, self.neighbours];
        for array in &mut arrays {
            array.truncate(count * size);
            array.shrink_to_fit();
        }
        arrays[0].iter_mut().for_each(|vertex| *vertex = self.points.order[*vertex as usize]);
        arrays
    }
}
