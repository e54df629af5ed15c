//! Moves on the l-isogeny volcano of an ordinary curve over a finite field.
//!
//! The volcano has depth d if l^d exactly divides the conductor of Z\[π\]. A vertex on the floor has
//! one rational neighbour and every other has l + 1, and a path that has once gone down, and never
//! turns back, goes on down. See Kohel's thesis, and Sutherland, "Isogeny volcanoes". Here the
//! *height* of a vertex is its distance from the floor.

use endring_core::{Error, Result};
use endring_fp::{FiniteField, Fp};

/// Among this many distinct neighbours, one is below: at most two are not.
const ENOUGH_NEIGHBOURS: usize = 3;

/// An l-volcano of known depth, given by the function from j to Φ_l(j, Y).
pub struct Volcano<'a, P, F = Fp> {
    field: &'a F,
    depth: u32,
    phi: P,
}

impl<'a, F: FiniteField, P: Fn(F::Element) -> Result<Vec<F::Element>>> Volcano<'a, P, F> {
    /// The volcano of this `depth`.
    pub fn new(field: &'a F, depth: u32, phi: P) -> Self {
        Self { field, depth, phi }
    }

    /// The distance from `j` to the floor.
    pub fn height(&self, j: F::Element) -> Result<u32> {
        if self.depth == 0 {
            return Ok(0);
        }
        self.height_among(&j, &self.neighbours(&j)?)
    }

    /// A vertex of the given `height` above or below `j`.
    pub fn move_to(&self, mut j: F::Element, height: u32) -> Result<F::Element> {
        if self.depth == 0 {
            return Ok(j);
        }
        let mut neighbours = self.neighbours(&j)?;
        let mut current = self.height_among(&j, &neighbours)?;
        while current != height {
            let down = current > height;
            let (last, others) = neighbours.split_last().ok_or_else(|| self.misshapen())?;
            let mut next = last;
            for other in others {
                if self.floor_within(&j, other, current)?.is_some() == down {
                    next = other;
                    break;
                }
            }
            current = if down { current - 1 } else { current + 1 };
            let next = next.clone();
            if current != height {
                neighbours = self.field.poly_roots(&self.onward(&j, &next)?);
            }
            j = next;
        }
        Ok(j)
    }

    /// The distinct neighbours on the surface of a vertex `x` on the surface.
    pub fn horizontal(&self, x: F::Element) -> Result<Vec<F::Element>> {
        let mut found = Vec::new();
        for neighbour in self.neighbours(&x)? {
            if self.floor_within(&x, &neighbour, self.depth)?.is_none() {
                found.push(neighbour);
            }
        }
        Ok(found)
    }

    fn neighbours(&self, j: &F::Element) -> Result<Vec<F::Element>> {
        Ok(self.field.poly_roots(&(self.phi)(j.clone())?))
    }

    /// The polynomial of the neighbours of `current`, less one edge back to `previous`.
    fn onward(&self, previous: &F::Element, current: &F::Element) -> Result<Vec<F::Element>> {
        let back = [self.field.neg(previous), self.field.constant(1)];
        Ok(self
            .field
            .poly_divrem(&(self.phi)(current.clone())?, &back)
            .0)
    }

    fn height_among(&self, j: &F::Element, neighbours: &[F::Element]) -> Result<u32> {
        // Extra automorphisms merge the neighbours of these two, but their rings are maximal.
        if self.field.is_zero(j) || *j == self.field.constant(1728) {
            return Ok(self.depth);
        }
        match neighbours.len() {
            0 => return Err(self.misshapen()),
            1 => return Ok(0),
            _ => {}
        }
        let mut height = self.depth;
        for neighbour in neighbours.iter().take(ENOUGH_NEIGHBOURS) {
            height = self
                .floor_within(j, neighbour, height - 1)?
                .unwrap_or(height);
        }
        Ok(height)
    }

    /// The length of a path that starts with this edge and ends on the floor, if at most `limit`.
    fn floor_within(
        &self,
        previous: &F::Element,
        current: &F::Element,
        limit: u32,
    ) -> Result<Option<u32>> {
        let (mut previous, mut current) = (previous.clone(), current.clone());
        for length in 1..=limit {
            match self.field.poly_root(&self.onward(&previous, &current)?) {
                None => return Ok(Some(length)),
                Some(next) => (previous, current) = (current, next),
            }
        }
        Ok(None)
    }

    fn misshapen(&self) -> Error {
        Error::internal(format!(
            "a vertex modulo {} is not on a volcano of depth {}",
            self.field.characteristic(),
            self.depth
        ))
    }
}
