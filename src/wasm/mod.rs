//! The JavaScript interface. Comments on exported items become its TypeScript documentation.
//!
//! `npm/build` compiles it with the `wasm` feature, without that for `ratsphere/snap`, and whole for `ratsphere/analysis`.

#[cfg(feature = "_wasm-analysis")]
mod analysis;
#[cfg(feature = "wasm")]
mod any_strategy;
mod convert;
#[cfg(not(feature = "wasm"))]
mod fixed_point_only;
#[cfg(feature = "wasm")]
mod keys;
mod predicates;
#[cfg(feature = "wasm")]
mod questions;
#[cfg(feature = "wasm")]
mod regions;
#[cfg(feature = "wasm")]
mod shapes;
mod snap;
#[cfg(feature = "wasm")]
mod triangulation;
#[cfg(feature = "wasm")]
mod voronoi;

#[cfg(feature = "wasm")]
use any_strategy as snapper;
#[cfg(not(feature = "wasm"))]
use fixed_point_only as snapper;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** Numerators, and last their positive denominator: `[3n, -4n, 0n, 5n]`. */
export type Point = readonly bigint[] | BigInt64Array;

/** Stands for its exact value. A string is a decimal or a fraction. */
export type Exact = number | bigint | string;

export interface Snapped {
  /** In lowest terms. */
  point: bigint[];
  strategy: Strategy;
  /** Whether no point in reach has a smaller denominator, or under maxBits, is nearer. */
  isOptimal: boolean;
  /** A certified bound on the distance from the input. */
  errorBound: number;
}
"#;
