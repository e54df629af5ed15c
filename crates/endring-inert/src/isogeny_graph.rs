//! The supersingular j-invariants in F_p², and the graphs of isogenies of prime degree among them.

use std::collections::HashMap;

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_fp::Fp2;
use endring_modpoly::internal::phi;
use endring_modpoly::{Invariant, supersingular_polynomial};

/// The element a + b s of F_p², where s² is the least non-square.
pub(crate) type Residue = [u64; 2];

pub(crate) struct Curves {
    field: Fp2,
    pub j_invariants: Vec<Residue>,
    index: HashMap<Residue, usize>,
}

/// The roots of Φ(X, j), with repetition, for the `rows` of a modular polynomial Φ.
fn neighbours(field: &Fp2, rows: &[Vec<Residue>], j: Residue) -> Vec<Residue> {
    let mut rest: Vec<Residue> = rows.iter().map(|row| field.poly_eval(row, j)).collect();
    let mut roots = Vec::with_capacity(rest.len());
    for root in field.poly_roots(&rest) {
        while field.poly_eval(&rest, root) == [0, 0] {
            rest = field.poly_divrem(&rest, &[field.neg(root), [1, 0]]).0;
            roots.push(root);
        }
    }
    roots
}

fn modular_rows(field: &Fp2, level: u64, context: &Context) -> Result<Vec<Vec<Residue>>> {
    let rows = phi(level, Invariant::J, context)?.reduce(field.base());
    let embed = |row: Vec<u64>| row.into_iter().map(|c| [c, 0]).collect();
    Ok(rows.into_iter().map(embed).collect())
}

impl Curves {
    /// Walks the connected graph of 2-isogenies from a root in F_p of the supersingular polynomial,
    /// until there are as many curves as that has roots.
    pub fn new(field: Fp2, context: &Context) -> Result<Self> {
        let base = field.base();
        let polynomial = supersingular_polynomial(base.p(), context)?;
        let count = polynomial.len() - 1;
        let missing = || Error::internal("a supersingular curve was not found");
        let start = (0..base.p()).find(|&j| base.poly_eval(&polynomial, j) == 0);
        let mut curves = Self {
            field,
            j_invariants: Vec::with_capacity(count),
            index: HashMap::with_capacity(count),
        };
        curves.insert([start.ok_or_else(missing)?, 0]);
        let rows = modular_rows(&field, 2, context)?;
        let mut expanded = 0;
        while curves.j_invariants.len() < count {
            context.check_cancelled()?;
            let j = *curves.j_invariants.get(expanded).ok_or_else(missing)?;
            for root in neighbours(&field, &rows, j) {
                curves.insert(root);
                curves.insert(field.conjugate(root));
            }
            expanded += 1 + usize::from(j[1] != 0);
        }
        Ok(curves)
    }

    fn insert(&mut self, j: Residue) {
        self.index.entry(j).or_insert_with(|| {
            self.j_invariants.push(j);
            self.j_invariants.len() - 1
        });
    }

    /// The index of the conjugate of the curve at `index`.
    pub fn frobenius(&self, index: usize) -> usize {
        self.index[&self.field.conjugate(self.j_invariants[index])]
    }

    /// For each curve, the targets of its isogenies of prime degree `level`, with repetition.
    pub fn graph(&self, level: u64, context: &Context) -> Result<Vec<Vec<usize>>> {
        let rows = modular_rows(&self.field, level, context)?;
        let phase = context.phase("isogeny graph", self.j_invariants.len() as u64);
        let targets = |(index, &j): (usize, &Residue)| {
            phase.advance(1)?;
            if self.frobenius(index) < index {
                return Ok(Vec::new());
            }
            let roots = neighbours(&self.field, &rows, j);
            (roots.iter().map(|root| self.index.get(root).copied()))
                .collect::<Option<_>>()
                .ok_or_else(|| Error::internal("an isogeny leaves the supersingular curves"))
        };
        let curves = self.j_invariants.iter().enumerate();
        let mut graph: Vec<Vec<usize>> = parallel::try_map(curves, 1, targets)?;
        for index in 0..graph.len() {
            if self.frobenius(index) < index {
                let mirrored = graph[self.frobenius(index)].iter();
                graph[index] = mirrored.map(|&target| self.frobenius(target)).collect();
            }
        }
        Ok(graph)
    }
}
