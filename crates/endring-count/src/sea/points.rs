//! Many affine points of one curve, added in step so that they share each inversion.

use endring_core::{Error, Result};
use endring_crt::internal::ModularRing;
use malachite::Natural;
use malachite::base::num::logic::traits::{BitAccess, SignificantBits};

/// `None` is the origin.
pub(super) type Point<R> = Option<[<R as ModularRing>::Element; 2]>;

/// The points of y² = x³ + ax + b. The group law does not need b.
pub(super) struct Group<'a, R: ModularRing> {
    ring: &'a R,
    a: R::Element,
    zero: R::Element,
}

impl<'a, R: ModularRing> Group<'a, R> {
    pub fn new(ring: &'a R, a: &Natural) -> Self {
        Self {
            ring,
            a: ring.element(a),
            zero: ring.element(&Natural::default()),
        }
    }

    /// A word that a point shares with its negative, and with few others.
    pub fn digest(&self, point: &Point<R>) -> u64 {
        point.as_ref().map_or(0, |[x, _]| self.ring.digest(x))
    }

    pub fn negative(&self, point: &Point<R>) -> Point<R> {
        let [x, y] = point.as_ref()?;
        Some([x.clone(), self.ring.sub(&self.zero, y)])
    }

    /// Adds `addend(i)` to the point at each index i.
    pub fn add<'b>(
        &self,
        points: &mut [Point<R>],
        addend: &dyn Fn(usize) -> &'b Point<R>,
    ) -> Result<()>
    where
        R::Element: 'b,
    {
        let r = self.ring;
        let mut runs = Vec::with_capacity(points.len());
        let mut lines = Vec::with_capacity(points.len());
        for (i, point) in points.iter_mut().enumerate() {
            let Some([u, v]) = addend(i) else { continue };
            let Some([x, y]) = point else {
                point.clone_from(addend(i));
                continue;
            };
            if x != u {
                runs.push(r.sub(u, x));
                lines.push((i, u, r.sub(v, y)));
            } else if y == v && *y != self.zero {
                let square = r.mul(x, x);
                runs.push(r.add(y, y));
                lines.push((
                    i,
                    u,
                    r.add(&r.add(&square, &square), &r.add(&square, &self.a)),
                ));
            } else {
                *point = None;
            }
        }
        r.invert_all(&mut runs)
            .map_err(|_| Error::internal("the characteristic is not prime"))?;
        for ((i, u, rise), inverse) in lines.iter().zip(&runs) {
            if let Some([x, y]) = &mut points[*i] {
                let slope = r.mul(rise, inverse);
                let third = r.sub(&r.sub(&r.mul(&slope, &slope), x), u);
                *y = r.sub(&r.mul(&slope, &r.sub(x, &third)), y);
                *x = third;
            }
        }
        Ok(())
    }

    /// The multiples of `point` by each of the `scalars`.
    pub fn multiples(&self, point: &Point<R>, scalars: &[Natural]) -> Result<Vec<Point<R>>> {
        let mut points = vec![None; scalars.len()];
        points.push(point.clone());
        for bit in 0..scalars
            .iter()
            .map(|n| n.significant_bits())
            .max()
            .unwrap_or(0)
        {
            let (power, origin) = (points[scalars.len()].clone(), None);
            let takes = |i: usize| scalars.get(i).is_none_or(|n| n.get_bit(bit));
            self.add(&mut points, &|i| if takes(i) { &power } else { &origin })?;
        }
        points.pop();
        Ok(points)
    }
}
