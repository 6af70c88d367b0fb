//! What validation can find.

use core::fmt;

/// Why a mesh is not a constrained Delaunay triangulation. Numbers are vertices, counting from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Defect {
    /// There are more vertices or faces than a triangulation can have.
    TooLarge,
    /// A face or a constraint names a vertex that does not exist.
    UnknownVertex(usize),
    /// A face is flat or turns clockwise.
    NotCounterClockwise([usize; 3]),
    /// An edge does not have one face on either side, or one and the outside.
    BadlyJoined([usize; 2]),
    /// The faces about a vertex do not wind around it once, or make the hull concave there.
    BadCorner(usize),
    /// The faces are not one piece.
    NotConnected,
    /// An edge that is no constraint has a vertex in the circle of a face beside it.
    NotDelaunay([usize; 2]),
    /// A constraint is no edge.
    NotAnEdge([usize; 2]),
    /// There are no faces, yet a vertex is off the great circle of the others.
    NotFlat(usize),
    /// Two vertices are the same point.
    Coincident([usize; 2]),
    /// A vertex strays from the constraint that runs through it, or is a crossing of none.
    Stray(usize),
}

impl fmt::Display for Defect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooLarge => {
                write!(out, "there are more vertices or faces than a triangulation can have")
            }
            Self::UnknownVertex(v) => write!(out, "vertex {v} does not exist"),
            Self::NotCounterClockwise([a, b, c]) => {
                write!(out, "face {a} {b} {c} is flat or clockwise")
            }
            Self::BadlyJoined([a, b]) => write!(out, "edge {a} {b} has two faces on one side"),
            Self::BadCorner(v) => write!(
                out,
                "the faces at vertex {v} neither surround it once nor make a convex corner"
            ),
            Self::NotConnected => write!(out, "the faces are not one piece"),
            Self::NotDelaunay([a, b]) => {
                write!(out, "edge {a} {b} is neither Delaunay nor a constraint")
            }
            Self::NotAnEdge([a, b]) => write!(out, "constraint {a} {b} is no edge"),
            Self::NotFlat(v) => {
                write!(out, "there are no faces, yet vertex {v} is off the others' great circle")
            }
            Self::Coincident([a, b]) => write!(out, "vertices {a} and {b} are the same point"),
            Self::Stray(v) => write!(out, "vertex {v} follows no constraint"),
        }
    }
}

impl core::error::Error for Defect {}
