//! What the values of one function at the classes of one discriminant share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use endring_core::internal::lock;
use endring_core::{Error, Result};
use endring_invariant::Invariant;
use endring_invariant::internal::{Atkin, middle_coefficient};
use endring_qform::{Discriminant, Form};

use super::point::Point;
use super::series::{Euler, dense_guard};
use super::symmetry::Symmetry;
use crate::number::{DoubleBall, Nome};

/// Bits that the evaluation of a function may lose.
pub(crate) const EVALUATION_LOSS: i64 = 40;

/// |q| <= 2^(-ATKIN_DECAY / N) at a point that Γ₀⁺(N) has moved up.
const ATKIN_DECAY: f64 = 7.8;

/// Enough terms of the series behind Atkin's function for `precision` bits at any point.
fn atkin_terms(level: u8, precision: i64) -> usize {
    let bits = (precision + dense_guard(precision)) as f64;
    (bits * f64::from(level) / ATKIN_DECAY) as usize + 2
}

/// A function to evaluate: a class invariant, or one that only serves on the way to H_D.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Invariant(Invariant),
    /// The first or third power of Weber's invariant of an even discriminant.
    WeberEven(u8),
}

/// The forms with `norm` | c and b = `middle` modulo 2 `modulus`.
#[derive(Clone, Copy, Debug)]
pub(super) struct System {
    norm: i64,
    pub(super) modulus: i64,
    pub(super) middle: i64,
}

type Cache<T> = Mutex<HashMap<(i64, i64), Arc<OnceLock<Vec<T>>>>>;

/// A function, prepared for the classes of one discriminant.
pub(crate) struct Evaluator<T: Nome> {
    pub(super) d: Discriminant,
    pub(super) function: Function,
    precision: i64,
    pub(super) system: Option<System>,
    pub(super) nomes: T::Shared,
    pub(super) euler: Euler,
    pub(super) atkin: Option<Atkin>,
    pub(super) sqrt2: T,
    pub(super) sqrt_size: T,
    /// Values at reduced points with b >= 0, for the functions that use each several times.
    cache: Option<Cache<T>>,
}

impl Evaluator<DoubleBall> {
    pub(crate) fn in_doubles(d: Discriminant, function: Function) -> Result<Self> {
        let mut evaluator = Self::new(d, function, DoubleBall::PRECISION)?;
        evaluator.cache = None;
        Ok(evaluator)
    }
}

impl<T: Nome> Evaluator<T> {
    /// Prepares for up to `precision` bits. The function must apply to `d`.
    pub(crate) fn new(d: Discriminant, function: Function, precision: i64) -> Result<Self> {
        let system = |norm: i64, root_order: u32| {
            let middle = middle_coefficient(d.get(), norm, root_order.into())
                .ok_or_else(|| Error::internal(format!("no forms of level {norm} for D = {d}")))?;
            Ok::<_, Error>(Some(System {
                norm,
                modulus: norm * i64::from(root_order),
                middle,
            }))
        };
        let tripled = matches!(function, Function::WeberEven(_)) && d.size() % 32 == 12;
        let (order, system, atkin) = match function {
            Function::Invariant(Invariant::J) => (1, None, None),
            Function::Invariant(Invariant::Gamma2) => (3, None, None),
            Function::Invariant(Invariant::Weber(_)) | Function::WeberEven(_) => (48, None, None),
            Function::Invariant(Invariant::Ramanujan) => (24, system(9, 6)?, None),
            Function::Invariant(invariant @ Invariant::DoubleEta(p, q, _)) => {
                (24, system((p * q).into(), invariant.root_order())?, None)
            }
            Function::Invariant(Invariant::Atkin(n)) => (
                n.into(),
                system(n.into(), 1)?,
                Some(Atkin::new(n, atkin_terms(n, precision))),
            ),
            Function::Invariant(other) => {
                return Err(Error::internal(format!("{other} cannot be evaluated")));
            }
        };
        let uses_eta = system.is_some() && atkin.is_none();
        let root = |n: u64, used: bool| match used {
            true => T::integer(n.into()).sqrt(precision),
            false => T::integer(0),
        };
        Ok(Self {
            d,
            function,
            precision,
            system,
            nomes: T::prepare(d.size() / if tripled { 4 } else { 1 }, order, precision),
            euler: Euler::new(precision),
            sqrt2: root(2, order == 48),
            sqrt_size: root(d.size(), uses_eta),
            atkin,
            cache: (tripled || uses_eta).then(Cache::default),
        })
    }

    pub(crate) fn symmetry(&self) -> Result<Symmetry> {
        let class = |System { norm, middle, .. }| {
            Form::new(norm, middle, (middle * middle - self.d.get()) / (4 * norm))
        };
        Ok(Symmetry {
            level_class: self.system.map(class).transpose()?,
            halved: matches!(self.function, Function::Invariant(f) if f.is_halved(self.d)),
        })
    }

    pub(super) fn nome(&self, point: Point, precision: i64) -> T {
        T::nome(&self.nomes, point.a as i64, point.b as i64, precision)
    }

    /// `values` at a reduced point, for functions with real q-expansions.
    pub(super) fn cached(
        &self,
        point: Point,
        precision: i64,
        values: impl Fn(Point) -> Vec<T>,
    ) -> Vec<T> {
        let Some(cache) = self.cache.as_ref().filter(|_| precision == self.precision) else {
            return values(point);
        };
        let upper = Point {
            b: point.b.abs(),
            ..point
        };
        let mut cells = lock(cache);
        let cell = Arc::clone(cells.entry((upper.a as i64, upper.b as i64)).or_default());
        drop(cells);
        let known = cell.get_or_init(|| values(upper)).iter().cloned();
        known
            .map(|x| if point.b < 0 { x.conjugate() } else { x })
            .collect()
    }
}
