//! Three-dimensional vectors over any [`Real`].

use super::real::Real;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug)]
pub struct Vector<T> {
    pub x: T,
    pub y: T,
    pub z: T,
}

#[inline(always)]
pub fn vector<T>(x: T, y: T, z: T) -> Vector<T> {
    Vector { x, y, z }
}

impl<T: Real> Vector<T> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> T {
        self.plan_dot(other) + self.z * other.z
    }

    /// The dot product of the two vectors as seen along `z`.
    #[inline(always)]
    pub fn plan_dot(self, other: Self) -> T {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        vector(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    #[inline(always)]
    pub fn length(self) -> T {
        self.dot(self).sqrt()
    }

    /// Distance from the `z` axis.
    #[inline(always)]
    pub fn radius(self) -> T {
        self.plan_dot(self).sqrt()
    }

    #[inline(always)]
    pub fn unit(self) -> Self {
        self * self.length().floored(1e-15).recip()
    }

    /// The unit part of this vector that is square to the unit vector `axis`.
    #[inline(always)]
    pub fn unit_square_to(self, axis: Self) -> Self {
        (self - axis * self.dot(axis)).unit()
    }

    /// Turned counter-clockwise about `z`.
    #[inline(always)]
    pub fn turned(self, (sine, cosine): (T, T)) -> Self {
        vector(self.x * cosine - self.y * sine, self.x * sine + self.y * cosine, self.z)
    }
}

impl Vector<f64> {
    #[inline(always)]
    pub fn in_lanes<T: Real>(self, like: T) -> Vector<T> {
        vector(like.constant(self.x), like.constant(self.y), like.constant(self.z))
    }
}

impl<T: Real> Add for Vector<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        vector(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<T: Real> Sub for Vector<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        vector(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<T: Real> Mul<T> for Vector<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, scale: T) -> Self {
        vector(self.x * scale, self.y * scale, self.z * scale)
    }
}
