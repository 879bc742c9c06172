//! How much one input may hold.

/// The most bytes, unpacked.
pub const MAX_BYTES: u64 = 512 << 20;
/// How deeply XML, JSON, brackets and folders may nest.
pub const MAX_DEPTH: usize = 64;
/// The most cells in a table or workbook: some four times what the edge list of the largest network
/// that is allowed holds.
pub const MAX_CELLS: usize = 60_000_000;
/// The most words and signs in MATLAB or Python text, each of which takes the room of three cells.
pub const MAX_TOKENS: usize = MAX_CELLS / 3;

/// The cause for an input beyond [`MAX_BYTES`].
pub fn too_large() -> String {
    format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20)
}

/// The cause for a table beyond [`MAX_CELLS`].
pub fn too_many_cells() -> String {
    format!("the table has more cells than the limit of {MAX_CELLS}")
}
