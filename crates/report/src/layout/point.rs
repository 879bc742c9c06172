//! A point or a vector in the plane.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Point {
    pub(crate) fn polar(radius: f64, angle: f64) -> Self {
        Self { x: radius * angle.cos(), y: radius * angle.sin() }
    }

    pub(crate) fn mean(points: impl Iterator<Item = Self>) -> Self {
        let mut sum = Self::default();
        let mut count = 0.0;
        for point in points {
            sum = sum + point;
            count += 1.0;
        }
        sum * (1.0 / f64::max(count, 1.0))
    }

    /// The least and the greatest corner of the box around some points.
    pub(crate) fn bounds(points: impl IntoIterator<Item = Self>) -> [Self; 2] {
        let boxes = points.into_iter().map(|point| [point; 2]);
        let union = |[a, b]: [Self; 2], [c, d]: [Self; 2]| {
            [Self { x: a.x.min(c.x), y: a.y.min(c.y) }, Self { x: b.x.max(d.x), y: b.y.max(d.y) }]
        };
        boxes.reduce(union).unwrap_or_default()
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(crate) fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    /// The product as complex numbers, which adds the angles.
    pub(crate) fn rotated(self, by: Self) -> Self {
        Self { x: self.x * by.x - self.y * by.y, y: self.x * by.y + self.y * by.x }
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}
