//! Renders a placement as a self-contained HTML page, or as an SVG drawing for a paper.
//!
//! The caller supplies the text and the results, as [`Content`]. This crate lays the network out,
//! on its coordinates if it has them and otherwise by a force-directed method with a fixed seed.
//! The page's markup, style and script are in `page/`, and are embedded, so the page works offline.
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

pub use content::{Content, Frame, ShownDevice, ShownWire, Tone};
pub use markup::file_name;

use layout::Layout;

/// An answer with its network laid out. The same answer always gives the same bytes.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    content: Content<'a>,
    layout: Layout,
}

/// Lays out the network of a report.
pub fn lay_out(content: Content<'_>) -> Report<'_> {
    Report { layout: Layout::new(content.network, &content.coordinates), content }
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
