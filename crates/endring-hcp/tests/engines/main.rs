//! The engines that walk the class group.

mod crt;
mod one_prime;
