//! One class of each coset of a subgroup, in a shape that gcds can fill.

use super::relations::{Exponents, digits};

/// The exponents (i, j) of the first two generators with i < `width` and j < `height`, less those from
/// `notch` on in both, times a box in the exponents of the others.
#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub width: usize,
    pub height: usize,
    notch: [usize; 2],
    /// The exponents of each later generator.
    pub layers: Vec<usize>,
}

impl Tile {
    /// For a quotient in which the generators a, b, … have these relative `orders`, and b to its order is
    /// a^`carry`. The `costs` are those of a step along a and b.
    ///
    /// Two relations a^s = b^t that form a basis, the first with the larger s and the smaller t, give an L
    /// that tiles the plane. Euclid's algorithm with ceilings lists them all (Rødseth).
    pub fn new(orders: &[usize], carry: usize, costs: [f64; 2]) -> Self {
        let (mut first, mut second) = (
            [orders[0], 0],
            [carry % orders[0], *orders.get(1).unwrap_or(&1)],
        );
        let cost = |[first, second]: [[usize; 2]; 2]| {
            first[0] as f64 * costs[0] + second[1] as f64 * costs[1]
        };
        let mut best = [first, second];
        while second[0] > 0 && second[1] as f64 * costs[1] < cost(best) {
            let factor = first[0].div_ceil(second[0]);
            (first, second) = (second, [0, 1].map(|k| factor * second[k] - first[k]));
            if cost([first, second]) < cost(best) {
                best = [first, second];
            }
        }
        let [first, second] = best;
        Self {
            width: first[0],
            height: second[1],
            notch: [first[0] - second[0], second[1] - first[1]],
            layers: orders.get(2..).unwrap_or_default().to_vec(),
        }
    }

    /// The number of classes above the exponent `i`, in one layer.
    pub fn column(&self, i: usize) -> usize {
        if i < self.notch[0] {
            self.height
        } else {
            self.notch[1]
        }
    }

    /// The number of classes in one layer.
    pub fn area(&self) -> usize {
        self.notch[0] * self.height + (self.width - self.notch[0]) * self.notch[1]
    }

    pub fn layer_count(&self) -> usize {
        self.layers.iter().product()
    }

    /// The exponents of `count` generators at (i, j) in the layer with this number.
    pub fn exponents(&self, [i, j]: [usize; 2], layer: usize, count: usize) -> Exponents {
        let later = digits(layer, self.layers.iter().copied());
        [i as i64, j as i64]
            .into_iter()
            .chain(later)
            .take(count)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn a_tile_has_each_class_once() {
        for (first, second, carry) in iproduct!(1..40, 1..5, 0..40) {
            let tile = Tile::new(&[first, second], carry, [1.0, 1.5]);
            let points = (0..tile.width).flat_map(|i| (0..tile.column(i)).map(move |j| (i, j)));
            let classes =
                points.map(|(i, j)| (i + j / second * carry) % first + first * (j % second));
            assert!(
                classes.sorted().eq(0..tile.area()) && tile.area() == first * second,
                "{tile:?}"
            );
        }
    }
}
