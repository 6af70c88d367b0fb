//! Timing jobs, and printing their ratios.

use std::hint::black_box;
use std::time::Instant;

/// The best of `runs` runs, in seconds.
pub fn best_seconds<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        let result = black_box(work());
        let seconds = start.elapsed().as_secs_f64();
        drop(result);
        seconds
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}

/// The best seconds of two jobs that take turns, so that a busy spell slows both alike.
pub fn best_of_both<T, U>(
    rounds: usize,
    mut ours: impl FnMut() -> T,
    mut theirs: impl FnMut() -> U,
) -> [f64; 2] {
    (0..rounds).fold([f64::INFINITY; 2], |best, _| {
        [best[0].min(best_seconds(1, &mut ours)), best[1].min(best_seconds(1, &mut theirs))]
    })
}

/// A job that maps `inputs` into a buffer.
pub fn mapping<'a, I, O: 'a>(inputs: &'a [I], convert: impl Fn(&I) -> O + 'a) -> impl FnMut() + 'a {
    let mut outputs: Vec<O> = inputs.iter().map(&convert).collect();
    move || {
        outputs
            .iter_mut()
            .zip(black_box(inputs))
            .for_each(|(output, input)| *output = convert(input));
        black_box(&mut outputs);
    }
}

/// Nanoseconds per input of mapping `inputs` into a buffer.
pub fn nanos_each<I, O>(runs: usize, inputs: &[I], convert: impl Fn(&I) -> O) -> f64 {
    best_seconds(runs, mapping(inputs, convert)) * 1e9 / inputs.len() as f64
}

pub fn print_header(unit: &str) {
    println!(
        "| work | ours ({unit}) | baseline ({unit}) | ratio | target |\n|---|---|---|---|---|"
    );
}

pub fn print_ratio(work: &str, ours: f64, baseline: f64, target: Option<f64>) {
    let ratio = ours / baseline;
    let verdict = target.map_or(String::new(), |target| {
        format!("{target}{}", if ratio > target { " MISSED" } else { "" })
    });
    println!("| {work} | {ours:.1} | {baseline:.1} | {ratio:.3} | {verdict} |");
}

/// Runs the groups that the arguments name, or all.
pub fn run_chosen(groups: &[(&str, &dyn Fn())]) {
    let is_named = |name: &str| std::env::args().any(|argument| argument == name);
    let runs_all = !groups.iter().any(|(name, _)| is_named(name));
    groups.iter().filter(|(name, _)| runs_all || is_named(name)).for_each(|(_, run)| run());
}
