//! The threads that calls run on, and the fields that they have built.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use endring::fields::FiniteFields;
use endring::{Context, NumberField, Rational, Result};
use endring_cli::internal::{STACK_BYTES, available_memory};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// So many pools, and so many number fields in each, are kept.
const KEPT_POOLS: usize = 4;
const KEPT_FIELDS: usize = 1024;

/// It is locked only with the interpreter lock held, and so never while Python forks.
static POOLS: Mutex<Vec<Arc<Pool>>> = Mutex::new(Vec::new());

pub(crate) struct Pool {
    pub(crate) threads: ThreadPool,
    pub(crate) memory: Option<u64>,
    pub(crate) finite_fields: FiniteFields,
    /// A forked process inherits the pool, but not its threads.
    process: u32,
    asked: Option<NonZeroUsize>,
    fields: Mutex<HashMap<Vec<Rational>, NumberField>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    /// A pool of so many threads, or of one for each core, that no other call is using.
    pub(crate) fn get(_: Python<'_>, asked: Option<NonZeroUsize>) -> PyResult<Arc<Self>> {
        let (mut pools, process) = (lock(&POOLS), std::process::id());
        // Dropping an inherited pool would wake threads that do not exist.
        (pools.extract_if(.., |pool| pool.process != process)).for_each(std::mem::forget);
        let is_free = |pool: &&Arc<Self>| pool.asked == asked && Arc::strong_count(pool) == 1;
        if let Some(pool) = pools.iter().find(is_free) {
            return Ok(pool.clone());
        }
        let threads = ThreadPoolBuilder::new()
            .num_threads(asked.map_or(0, NonZeroUsize::get))
            .stack_size(STACK_BYTES)
            .build()
            .map_err(|error| PyOSError::new_err(format!("cannot start the threads: {error}")))?;
        if pools.len() == KEPT_POOLS {
            pools.remove(0);
        }
        let pool = Self {
            threads,
            memory: available_memory(),
            finite_fields: FiniteFields::default(),
            process,
            asked,
            fields: Mutex::default(),
        };
        Ok(pools.push_mut(pool.into()).clone())
    }

    /// The number field of these ascending coefficients.
    pub(crate) fn field(
        &self,
        polynomial: Vec<Rational>,
        context: &Context,
    ) -> Result<NumberField> {
        if let Some(known) = lock(&self.fields).get(&polynomial) {
            return Ok(known.clone());
        }
        let field = NumberField::new(&polynomial, context)?;
        let mut fields = lock(&self.fields);
        if fields.len() == KEPT_FIELDS {
            fields.clear();
        }
        fields.insert(polynomial, field.clone());
        Ok(field)
    }
}
