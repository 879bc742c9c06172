//! A placement as a page to send, or as a drawing for a paper.
//!
//! The words come from the caller, as [`Content`]. This crate lays the network out, and writes the
//! two files. The page's markup, style and script are in `page/`, and need no network.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod content;
mod curve;
mod data;
mod drawing;
mod layout;
mod mark;
mod markup;
mod page;

pub use content::{Content, Frame, Tone};

use layout::Layout;

/// An answer with its network laid out. The same answer always gives the same bytes.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    content: Content<'a>,
    layout: Layout,
}

/// Lays out the network of a report.
pub fn lay_out(content: Content<'_>) -> Report<'_> {
    Report { layout: Layout::new(content.network), content }
}

impl Report<'_> {
    /// One self-contained page.
    pub fn html(&self) -> String {
        page::write(&self.content, &self.layout)
    }

    /// The drawing alone, with its legend. Of a plan, it shows the last stage.
    pub fn svg(&self) -> String {
        drawing::write(&self.content, &self.layout)
    }
}
