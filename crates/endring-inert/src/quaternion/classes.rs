//! The left ideal classes of O₀, found by walking from neighbour to neighbour.
//!
//! Eichler's mass formula, Σ 24/|units| = p - 1, proves that the list is complete.

use std::collections::HashMap;

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};

use super::algebra::{Algebra, Element};
use super::ideal::Ideal;

/// The class of an ideal J, with the x in J that carries it to the class's representative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub class: usize,
    pub element: Element,
}

#[derive(Debug)]
pub(crate) struct Classes {
    pub algebra: Algebra,
    /// The canonical ideal of each class.
    pub ideals: Vec<Ideal>,
    /// The number of units in each right order.
    pub unit_counts: Vec<u32>,
    index: HashMap<Ideal, usize>,
}

impl Classes {
    pub fn new(p: u64, context: &Context) -> Result<Self> {
        let algebra = Algebra::new(p);
        let level = if p == 2 { 3 } else { 2 };
        let phase = context.phase("ideal classes", p - 1);
        let (mut ideals, mut unit_counts, mut index) = (Vec::new(), Vec::new(), HashMap::new());
        let (mut mass, mut expanded) = (0, 0);
        let mut candidates = vec![Ideal::unit()];
        loop {
            for candidate in &candidates {
                let (ideal, _) = candidate.canonical(&algebra);
                if !index.contains_key(&ideal) {
                    let units = ideal.unit_count(&algebra);
                    mass += u64::from(24 / units);
                    phase.advance((24 / units).into())?;
                    unit_counts.push(units);
                    index.insert(ideal.clone(), ideals.len());
                    ideals.push(ideal);
                }
            }
            if mass >= p - 1 || expanded == ideals.len() {
                break;
            }
            candidates = ideals[expanded].neighbours(level, &algebra);
            expanded += 1;
        }
        if mass != p - 1 {
            return Err(Error::internal(format!(
                "the ideal classes for p = {p} contradict the mass formula"
            )));
        }
        Ok(Self {
            algebra,
            ideals,
            unit_counts,
            index,
        })
    }

    pub fn identify(&self, ideal: &Ideal) -> Result<Step> {
        let (canonical, element) = ideal.canonical(&self.algebra);
        let class = *(self.index.get(&canonical))
            .ok_or_else(|| Error::internal("a quaternion ideal lies in no listed class"))?;
        Ok(Step { class, element })
    }

    /// The class that corresponds to the conjugate of the curve of `class`.
    pub fn frobenius(&self, class: usize) -> Result<usize> {
        let ideal = self.ideals[class].frobenius(&self.algebra);
        Ok(self.identify(&ideal)?.class)
    }

    /// The steps from `class` to its neighbours at the prime `level`: a row of the Brandt matrix.
    pub fn steps(&self, class: usize, level: u64) -> Result<Vec<Step>> {
        let neighbours = self.ideals[class].neighbours(level, &self.algebra);
        neighbours.iter().map(|next| self.identify(next)).collect()
    }

    /// For each class, the classes of its neighbours at the prime `level`, with repetition.
    pub fn graph(&self, level: u64, context: &Context) -> Result<Vec<Vec<usize>>> {
        let phase = context.phase("Brandt graph", self.ideals.len() as u64);
        parallel::try_map(0..self.ideals.len(), 1, |class| {
            phase.advance(1)?;
            let steps = self.steps(class, level)?;
            Ok(steps.iter().map(|step| step.class).collect())
        })
    }
}
