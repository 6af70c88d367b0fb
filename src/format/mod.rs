//! Readers, writers and pictures.
