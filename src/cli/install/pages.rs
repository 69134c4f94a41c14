//! The manual pages, carried in the binary so that installing needs no checkout.

/// A page of section 1, in mdoc.
pub struct Page {
    pub file: &'static str,
    pub source: &'static str,
}

macro_rules! page {
    ($file:literal) => {
        Page { file: $file, source: include_str!(concat!("../../../man/", $file)) }
    };
}

pub const PAGES: [Page; 8] = [
    page!("coquina.1"),
    page!("infsh.1"),
    page!("infsh-commands.1"),
    page!("infsh-modules.1"),
    page!("infsh-std.1"),
    page!("ngsh.1"),
    page!("osh.1"),
    page!("tinysh.1"),
];
