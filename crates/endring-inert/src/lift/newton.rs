//! Newton's method on the lifted cycle of isogenies, and the lifts of the conjugates.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_fp::Fp2;
use endring_qform::Discriminant;
use malachite::Integer;

use super::branch::Branch;
use super::paths::IsogenyPaths;
use super::ring::{Number, Ring, number};

/// The precisions of a Newton iteration that starts with one digit.
fn precisions(digits: u64) -> impl Iterator<Item = u64> {
    let steps = digits.next_power_of_two().ilog2();
    (0..steps)
        .rev()
        .map(move |shift| digits.div_ceil(1 << shift))
}

impl IsogenyPaths {
    /// 1/(α/ᾱ - 1), which is (t/(b√D) - 1)/2 for α = (t + b√D)/2. The slopes round the cycle
    /// multiply to α/ᾱ, and so give √D modulo p.
    fn gain(&self, d: Discriminant, field: &Fp2, ring: &Ring) -> Result<Number> {
        let slopes = self.cycle.iter().map(|branch| branch.slope);
        let ratio = slopes.fold([1, 0], |total, slope| field.mul(total, slope));
        let mut gain = number(field.inv(field.sub(ratio, [1, 0])));
        // The gain is a root of D b² (g² + g) - N(α).
        let leading = Integer::from(d.get()) * Integer::from(self.endomorphism.b.pow(2));
        let norm = (Integer::from(self.endomorphism.trace.pow(2)) - &leading) >> 2_u32;
        let real = |x: &Integer| [x.clone(), Integer::default()];
        let polynomial = [real(&-norm), real(&leading), real(&leading)];
        let derivative = [real(&leading), real(&(&leading << 1_u32))];
        if ring.valuation(&ring.evaluate(&polynomial, &gain)) == 0 {
            return Err(Error::internal(
                "an isogeny cycle is the wrong endomorphism",
            ));
        }
        for ring in precisions(ring.digits).map(|digits| ring.with_digits(digits)) {
            let (value, rate) = (
                ring.evaluate(&polynomial, &gain),
                ring.evaluate(&derivative, &gain),
            );
            gain = ring.sub(&gain, &ring.divide(&value, &rate, 0)?);
        }
        Ok(gain)
    }

    /// The fixed point of the lifted cycle.
    fn lift(&self, d: Discriminant, field: &Fp2, ring: &Ring, context: &Context) -> Result<Number> {
        let steps = self.cycle.len() as u64 * precisions(ring.digits).sum::<u64>();
        let phase = context.phase("canonical lift", steps);
        let gain = self.gain(d, field, ring)?;
        let mut j = number(self.start);
        for ring in precisions(ring.digits).map(|digits| ring.with_digits(digits)) {
            let image = self.cycle.iter().try_fold(j.clone(), |j, branch| {
                phase.advance(ring.digits)?;
                branch.follow(&ring, &j)
            })?;
            let error = ring.sub(&image, &j);
            if ring.with_digits(ring.digits.div_ceil(2)).reduce(&error) != Number::default() {
                return Err(Error::internal("the canonical lift does not converge"));
            }
            j = ring.sub(&j, &ring.mul(&error, &ring.reduce(&gain)));
        }
        Ok(j)
    }

    /// The lift and its conjugates.
    pub(super) fn roots(
        &self,
        d: Discriminant,
        field: Fp2,
        digits: u64,
        context: &Context,
    ) -> Result<Vec<Number>> {
        context.note(format_args!(
            "canonical lift at p = {} to {digits} digits, by the endomorphism ({} + {} sqrt(D))/2",
            field.base().p(),
            self.endomorphism.trace,
            self.endomorphism.b
        ));
        let ring = Ring::new(field, digits);
        let mut roots = vec![self.lift(d, &field, &ring, context)?];
        let phase = context.phase("conjugates", self.tree.len() as u64);
        while roots.len() <= self.tree.len() {
            let rest = &self.tree[roots.len() - 1..];
            let ready = rest.iter().take_while(|edge| edge.0 < roots.len()).count();
            let follow = |(parent, branch): &(usize, Branch)| {
                phase.advance(1)?;
                branch.follow(&ring, &roots[*parent])
            };
            let found: Vec<Number> = parallel::try_map(&rest[..ready], 1, follow)?;
            roots.extend(found);
        }
        Ok(roots)
    }
}
