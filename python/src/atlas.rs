//! Building an atlas, and asking one. Its bytes are an array that Python owns, and opening them costs nothing.

use crate::errors::invalid;
use crate::job::Job;
use crate::limbs::Limbs;
use crate::points::{Floats, Indices};
use crate::regions::pair_arrays;
use crate::shapes::Shapes;
use crate::values::Rules;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray3};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use ratsphere::atlas::{self, AtlasError, Labels};
use ratsphere::geometry::Distance;
use ratsphere::shape::ShapeLayer;
use ratsphere::{Precision, SpherePoint};

/// Points are taken in blocks, so that each needs no list of its own.
const BLOCK: usize = 512;

type Opened<'a> = atlas::Atlas<&'a [u8]>;
type Points<'py> = PyReadonlyArray3<'py, i64>;
type Pairs<'py> = (Indices<'py>, Indices<'py>);

#[pyfunction]
pub fn build_atlas<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
    precision: u32,
    labels: Option<(PyBackedStr, Vec<PyBackedStr>)>,
) -> PyResult<Bound<'py, PyArray1<u8>>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let built = py.detach(|| {
        let labels =
            labels.as_ref().map(|(name, labels)| Labels::new(name, labels)).unwrap_or_default();
        let layer = shapes.added_to(ShapeLayer::default(), job, rules)?;
        layer.to_atlas(Precision::new(precision).map_err(invalid)?, &labels).map_err(invalid)
    })?;
    if let Some(&first) = built.vanished.first() {
        let (count, all) = (built.vanished.len(), shapes.count());
        let text = format!(
            "geometries: {count} of {all} enclose nothing at the atlas's precision, and are never found"
        );
        job.warn(text, Some(first));
    }
    Ok(PyArray1::from_vec(py, built.bytes))
}

/// The distance of each row, or one for all.
fn distances_of(job: &Job, metres: &PyReadonlyArray1<'_, f64>) -> PyResult<Vec<Distance>> {
    let (py, metres) = (metres.py(), metres.as_slice()?);
    py.detach(|| job.map(metres.len(), |row| Distance::from_metres(metres[row]).map_err(invalid)))
}

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Atlas(Py<PyArray1<u8>>);

impl Atlas {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Opened<'_>) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let array = self.0.bind(py).try_readonly()?;
        let atlas = Opened::open(array.as_slice()?).map_err(invalid)?;
        py.detach(|| work(atlas))
    }

    /// All that `ask` adds for each point and its row, in order.
    fn answers<T: Send>(
        &self,
        job: &Job,
        points: &Points<'_>,
        ask: impl Fn(&Opened<'_>, usize, &SpherePoint, &mut Vec<T>) -> Result<(), AtlasError> + Sync,
    ) -> PyResult<impl Iterator<Item = T>> {
        let (py, points) = (points.py(), Limbs::of(points)?);
        let blocks = self.with(py, |atlas| {
            job.map(points.count.div_ceil(BLOCK), |block| {
                let mut found = Vec::new();
                for row in block * BLOCK..points.count.min((block + 1) * BLOCK) {
                    job.check()?;
                    ask(&atlas, row, &points.point(row)?, &mut found).map_err(invalid)?;
                }
                Ok(found)
            })
        });
        Ok(blocks?.into_iter().flatten())
    }
}

#[pymethods]
impl Atlas {
    #[new]
    fn new(bytes: Bound<'_, PyArray1<u8>>) -> PyResult<Self> {
        let (py, own) = (bytes.py(), Self(bytes.unbind()));
        own.with(py, |_| Ok(())).map(|()| own)
    }

    /// The numbers of its features and of its bytes, its precision, and how many metres a border can have moved.
    fn header(&self, py: Python<'_>) -> PyResult<(usize, usize, u32, f64)> {
        self.with(py, |own| {
            Ok((
                own.len(),
                own.byte_count(),
                own.precision().bits(),
                own.most_shift_metres().to_num(),
            ))
        })
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, |atlas| atlas.verify().map_err(invalid))
    }

    /// It is `None` if there are no labels.
    fn label_name(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.with(py, |own| {
            own.has_labels().then(|| own.label_name().map(Into::into)).transpose().map_err(invalid)
        })
    }

    fn labels(&self, py: Python<'_>, features: Vec<usize>) -> PyResult<Vec<String>> {
        self.with(py, |atlas| {
            features.iter().map(|&own| atlas.label(own).map(Into::into).map_err(invalid)).collect()
        })
    }

    fn locate<'py>(&self, job: &Job, points: Points<'py>) -> PyResult<Pairs<'py>> {
        let pairs = self.answers(job, &points, |atlas, row, point, found| {
            atlas
                .locate(point)
                .try_for_each(|holder| holder.map(|own| found.push((row, own.feature))))
        })?;
        Ok(pair_arrays(points.py(), pairs))
    }

    fn within<'py>(
        &self,
        job: &Job,
        points: Points<'py>,
        metres: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Pairs<'py>> {
        let distances = distances_of(job, &metres)?;
        let pairs = self.answers(job, &points, |atlas, row, point, found| {
            let features = atlas.all_within(point, distances[row.min(distances.len() - 1)]);
            features.map(|all| found.extend(all.into_iter().map(|feature| (row, feature))))
        })?;
        Ok(pair_arrays(points.py(), pairs))
    }

    fn is_near_border<'py>(
        &self,
        job: &Job,
        points: Points<'py>,
        metres: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<bool>>> {
        let distances = distances_of(job, &metres)?;
        let answers = self.answers(job, &points, |atlas, row, point, found| {
            atlas
                .is_near_border(point, distances[row.min(distances.len() - 1)])
                .map(|is_near| found.push(is_near))
        })?;
        Ok(PyArray1::from_iter(points.py(), answers))
    }

    fn nearest_border<'py>(
        &self,
        job: &Job,
        points: Points<'py>,
    ) -> PyResult<(Indices<'py>, Floats<'py>)> {
        let answers = self.answers(job, &points, |atlas, _, point, found| {
            let border = atlas.nearest_border(point)?;
            found.push(
                border.map_or((-1, f64::NAN), |own| (own.feature as i64, own.metres[0].to_num())),
            );
            Ok(())
        })?;
        let (features, metres) = answers.unzip();
        Ok((PyArray1::from_vec(points.py(), features), PyArray1::from_vec(points.py(), metres)))
    }
}
