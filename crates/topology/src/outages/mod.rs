//! Named outages.

/// Branches that go out of service together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outage {
    /// What its list calls it.
    pub name: String,
    /// Positions in [`Network::branches`](crate::Network::branches).
    pub branches: Vec<usize>,
}

impl Outage {
    /// The outage of the branches at these positions in [`Network::branches`](crate::Network::branches).
    pub fn new(name: impl Into<String>, branches: impl IntoIterator<Item = usize>) -> Self {
        Self { name: name.into(), branches: branches.into_iter().collect() }
    }
}
