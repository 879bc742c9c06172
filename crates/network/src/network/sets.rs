//! Disjoint sets of positions, for whatever switches join.

/// Each set is known by its lowest position.
pub struct Sets(Vec<usize>);

impl Sets {
    /// A set of its own for each of `count` positions.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The lowest position in the set that holds `at`.
    pub fn root(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    /// Makes one set of those that hold `a` and `b`.
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }
}
