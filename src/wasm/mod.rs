//! The JavaScript interface. Comments on exported items become its TypeScript documentation.

mod convert;
mod predicates;
mod snap;
mod triangulation;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** Numerators, and last their positive denominator: `[3n, -4n, 0n, 5n]`. */
export type Point = readonly bigint[] | BigInt64Array;

/** Stands for its exact value. A string is a decimal or a fraction. */
export type Exact = number | bigint | string;

export type Strategy = "fx" | "cf" | "jp" | "lll" | "search" | "smallest";

export interface SnapOptions {
  /** e, from 4 to 4096: the point is within √(d − 1) · 2^-e. The default is 31. */
  precision?: number;
  /** The default is "fx". "auto" takes the least denominator of all but "search". */
  strategy?: Strategy | "auto";
  /** Instead of the other two: the nearest point whose denominator is below 2^maxBits. */
  maxBits?: number;
}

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
