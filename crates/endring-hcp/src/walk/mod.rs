//! The walk that lists the roots of a class polynomial modulo a prime.
//!
//! The class group acts simply transitively on the roots, and an ideal of prime norm l sends x to a
//! root of Φ_l(x, Y). A [`ClassWalk`] fixes, once for all primes, which root is computed from which.
//! It is then followed for several primes at a time, one in each lane of a vector.
//!
//! Finding a root of Φ_l(x, Y) costs a powering, but the fourth corner of a square of isogenies is
//! the common root of two such polynomials and costs only a gcd (Enge and Sutherland, "Class
//! invariants by the CRT method", section 2.3). Where the paper walks a cycle and takes each gcd
//! from the one before, we walk one short relation between two ideals, about √h steps. Then we work
//! in rounds: each finds every class that has a known neighbour along both ideals. The gcds of a
//! round are independent and share one inversion.
//!
//! An [`OrbitWalk`] takes the same steps in another order, and holds only a few orbits of a subgroup.

mod class_walk;
mod follow;
mod grid;
mod kernels;
mod orbit_walk;
mod reduction;
mod relations;
mod stepper;
mod sweep;
mod table;
mod tile;
mod vectors;
mod walkers;

pub use class_walk::ClassWalk;
pub(crate) use follow::Room;
pub use orbit_walk::OrbitWalk;
pub use stepper::Start;
pub(crate) use sweep::Sweeper;
