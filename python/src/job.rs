//! The threads of one call, its warnings, and the flag that stops it.

use pyo3::{exceptions::PyKeyboardInterrupt, prelude::*};
use ratsphere::region::{DoubtCounts, Doubts, Finding, Remedy, cancellable};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// Threads last for one call only, since a pool would hang in a forked process.
#[pyclass(frozen, module = "ratsphere._native")]
pub struct Job {
    pub threads: usize,
    is_cancelled: Arc<AtomicBool>,
    /// Whether the call takes a mask beside its geometries.
    pub has_mask: AtomicBool,
    /// Each warning, and the first row that it is about, if any.
    warnings: Mutex<BTreeMap<String, Option<usize>>>,
    /// For each argument by its name, the doubts about its rows and how many rows it has.
    doubts: Mutex<BTreeMap<String, (DoubtCounts, usize)>>,
}

/// The arguments that have another beside them, whose rules may differ.
const PAIRED_NAMES: [&str; 5] = ["a", "b", "mask", "source", "target"];

fn worded(name: &str, finding: Finding, has_mask: bool) -> String {
    let is_paired = has_mask || PAIRED_NAMES.contains(&name);
    let own = if is_paired {
        ", and with rules=(first, second) each input has its own rules"
    } else {
        ""
    };
    let remedy = finding.doubt.remedy().map(|(remedy, effect)| match remedy {
        Remedy::FlatEdges => format!("; Rules(edges='flat') {effect}{own}"),
        Remedy::ArcEdges => format!("; Rules(edges='arc') {effect}{own}"),
        _ => format!("; Rules(oriented=True) {effect}{own}"),
    });
    format!("{name}: {finding}{}; the first is row {}", remedy.unwrap_or_default(), finding.first)
}

#[pymethods]
impl Job {
    #[new]
    fn new(threads: usize) -> Self {
        Self {
            threads: threads.max(1),
            is_cancelled: Arc::default(),
            has_mask: AtomicBool::default(),
            warnings: Mutex::default(),
            doubts: Mutex::default(),
        }
    }

    /// Calls `work` with this job, so that cancelling stops the overlays of this thread too.
    fn run<'py>(this: &Bound<'py, Self>, work: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        cancellable(&this.get().is_cancelled, || work.call1((this,)))
    }

    fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    fn warnings(&self) -> Vec<String> {
        let message = |(text, row): (&String, &Option<usize>)| match row {
            Some(row) => format!("{text}; the first is row {row}"),
            None => text.clone(),
        };
        let (warnings, doubts) = (self.warnings.lock(), self.doubts.lock());
        let doubts = doubts.unwrap_or_else(PoisonError::into_inner);
        let findings = doubts.iter().flat_map(|(name, (counts, total))| {
            counts
                .findings(*total)
                .map(|finding| worded(name, finding, self.has_mask.load(Relaxed)))
        });
        warnings
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .map(message)
            .chain(findings)
            .collect()
    }
}

impl Job {
    pub fn warn(&self, text: impl ToString, row: Option<usize>) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        let first = warnings.entry(text.to_string()).or_insert(row);
        *first = row.min(*first);
    }

    /// Counts the doubts about one of an argument's `total` rows.
    pub fn doubt(&self, name: &str, [row, total]: [usize; 2], doubts: Doubts) {
        if !doubts.is_empty() {
            let mut all = self.doubts.lock().unwrap_or_else(PoisonError::into_inner);
            all.entry(name.into()).or_insert((DoubtCounts::default(), total)).0.add(row, doubts);
        }
    }

    pub fn check(&self) -> PyResult<()> {
        if self.is_cancelled.load(Relaxed) { Err(PyKeyboardInterrupt::new_err(())) } else { Ok(()) }
    }

    /// Runs `work` on each item and its number. Items start in order and those that have started
    /// finish, so the error is that of the first bad item on any number of threads.
    pub fn for_each<T>(
        &self,
        items: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(usize, T) -> PyResult<()> + Sync,
    ) -> PyResult<()> {
        let helpers = self.threads.min(items.len()).saturating_sub(1);
        let queue = Mutex::new(Some(items.enumerate()));
        let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let work_until_error = || loop {
            let (number, item) = queue().as_mut()?.next()?;
            if let Err(error) = self.check().and_then(|()| work(number, item)) {
                *queue() = None;
                return Some((number, error));
            }
        };
        let first_error = std::thread::scope(|scope| {
            // A thread that the system refuses only leaves more for the others.
            let start = |_| {
                std::thread::Builder::new()
                    .spawn_scoped(scope, || cancellable(&self.is_cancelled, work_until_error))
                    .ok()
            };
            let helpers: Vec<_> = (0..helpers).filter_map(start).collect();
            let own = work_until_error();
            let theirs = helpers.into_iter().map(|helper| {
                helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            theirs.chain([own]).flatten().min_by_key(|failure| failure.0)
        });
        first_error.map_or(Ok(()), |failure| Err(failure.1))
    }

    /// The result of each of `count` rows.
    pub fn map<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize) -> PyResult<T> + Sync,
    ) -> PyResult<Vec<T>> {
        self.map_with(count, |row, ()| work(row))
    }

    /// As [`map`](Self::map), with scratch space that lasts for many rows.
    pub fn map_with<T: Send, Scratch: Default>(
        &self,
        count: usize,
        work: impl Fn(usize, &mut Scratch) -> PyResult<T> + Sync,
    ) -> PyResult<Vec<T>> {
        let block_count = if self.threads == 1 { 1 } else { 64 * self.threads };
        let size = count.div_ceil(block_count).max(1);
        let mut blocks: Vec<Vec<T>> = (0..count.div_ceil(size)).map(|_| Vec::new()).collect();
        self.for_each(blocks.iter_mut(), |number, block| {
            let rows = number * size..count.min((number + 1) * size);
            block.reserve_exact(rows.len());
            let mut scratch = Scratch::default();
            for row in rows {
                self.check()?;
                block.push(work(row, &mut scratch)?);
            }
            Ok(())
        })?;
        let join = |mut all: Vec<T>, block| {
            all.extend(block);
            all
        };
        Ok(blocks.into_iter().reduce(join).unwrap_or_default())
    }
}
