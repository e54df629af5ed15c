//! Extension fields against plain polynomial arithmetic, on both sides of each threshold.

use endring_core::{Context, ErrorKind};
use endring_crt::Prime;
use endring_fp::internal::{batch_inv, random_element, small_elements};
use endring_fp::{FiniteField, Fpn};
use itertools::Itertools;
use malachite::{Integer, Natural};

fn fields() -> impl Iterator<Item = Fpn> {
    let word = u64::MAX as i128 - 58;
    let shapes = [
        (5, &[1, 2, 3, 4, 5, 17, 48, 49][..]),
        (7, &[3]),
        (word, &[1, 2, 3, 6]),
        (i128::MAX, &[1, 2, 3, 13]),
    ];
    shapes.into_iter().flat_map(|(p, degrees)| {
        let prime = Prime::new(p).unwrap();
        let sparse = move |&n| Fpn::of_degree(&prime, n).unwrap();
        // The minimal polynomial of a random element is a dense modulus.
        degrees.iter().map(sparse).flat_map(|field| {
            let dense = field.subfield(&random_element(&field, &mut Context::new().random(1)));
            [field, dense]
        })
    })
}

#[test]
fn elements_obey_the_laws_of_a_field() {
    for f in fields() {
        let mut random = Context::new().random(0);
        let [x, y] = [(); 2].map(|()| random_element(&f, &mut random));
        let (base, one) = (f.base(), f.constant(1));
        assert_eq!(f.mul(&x, &y), base.poly_mulmod(&x, &y, f.modulus()));
        assert_eq!(f.sub(&f.add(&x, &y), &y), x);
        assert_eq!(f.frobenius(&x), f.pow(&x, base.q()));
        assert_eq!(f.element(&f.coordinates(&x)), x);
        for z in [x, y, f.constant(2)].iter().filter(|z| !z.is_empty()) {
            assert_eq!(f.mul(z, &f.inv(z)), one);
            let symbol = f.pow(z, &(f.cardinality() >> 1));
            assert_eq!(f.constant(f.legendre(z)), symbol);
            assert_eq!(f.sqrt(z).is_some(), symbol == one);
            assert_eq!(f.sqr(&f.sqrt(&f.sqr(z)).unwrap()), f.sqr(z));
        }
    }
}

#[test]
fn roots_are_found() {
    for f in fields().filter(|f| f.degree() <= 6 && f.cardinality() > 10_u32) {
        let mut random = Context::new().random(0);
        let roots = (0..5).map(|_| random_element(&f, &mut random));
        let roots = roots.chain([f.generator()]).sorted().dedup().collect_vec();
        let nonsquare = small_elements(&f).find(|c| f.legendre(c) < 0).unwrap();
        let irreducible = [f.neg(&nonsquare), Vec::new(), f.constant(1)];
        let product = f.poly_mul(&f.poly_from_roots(&roots), &irreducible);
        assert_eq!(f.poly_roots(&product), roots);

        let base = f.base();
        let foreign = Fpn::of_degree(f.prime(), f.degree() + 1).unwrap();
        assert_eq!(f.poly_root_from_base(foreign.modulus()), None);
        let minimal = roots[..3].iter().map(|x| f.subfield(x).modulus().to_vec());
        let product = minimal.fold(foreign.modulus().to_vec(), |a, b| base.poly_mul(&a, &b));
        let root = f.poly_root_from_base(&product).unwrap();
        let lifted = product.into_iter().map(|c| f.constant(c)).collect_vec();
        assert!(f.poly_eval(&lifted, root).is_empty());
    }
}

/// Gauss's count of the monic irreducible polynomials.
#[test]
fn irreducible_polynomials_are_counted() {
    let prime = Prime::new(5).unwrap();
    for (degree, expected) in [(1, 5), (2, 10), (3, 40), (4, 150), (5, 624)] {
        let tails = (0..degree).map(|_| 0..5).multi_cartesian_product();
        let moduli = tails.map(|tail| tail.into_iter().chain([1]).map(Integer::from).collect_vec());
        let fields = moduli.filter(|modulus| Fpn::new(&prime, modulus).is_ok());
        assert_eq!(fields.count(), expected);
    }
}

#[test]
fn small_elements_of_a_tiny_field_are_all_and_invert_together() {
    let f = Fpn::of_degree(&Prime::new(7).unwrap(), 2).unwrap();
    assert_eq!(f.modulus(), [1_u32, 0, 1].map(Natural::from));
    let all = small_elements(&f)
        .chain([Vec::new()])
        .unique()
        .collect_vec();
    assert_eq!(all.len(), 49);
    let mut inverses = all.clone();
    batch_inv(&f, &mut inverses);
    assert_eq!(inverses, all.iter().map(|x| f.inv(x)).collect_vec());
    let degrees = all.iter().map(|x| f.subfield(x).degree()).counts();
    assert_eq!((degrees[&1], degrees[&2]), (7, 42));
}

#[test]
fn bad_fields_are_refused() {
    let refusal = |p: i32, modulus: &[i32]| {
        let modulus = modulus.iter().map(|&c| Integer::from(c)).collect_vec();
        Fpn::new(&Prime::new(p).unwrap(), &modulus).unwrap_err()
    };
    for (p, modulus, cause) in [
        (2, &[1, 1, 1][..], "characteristic 2"),
        (3, &[1, 0, 1], "characteristic 3"),
        (13, &[1, 0, 1], "reducible"),
        (7, &[1, 0, 2, 0, 1], "reducible"),
        (7, &[1, 1, 7], "leading"),
        (7, &[3], "degree"),
        (7, &[], "degree"),
    ] {
        assert!(refusal(p, modulus).to_string().contains(cause), "{cause}");
    }
    let huge = Fpn::of_degree(&Prime::new(5).unwrap(), usize::MAX);
    assert_eq!(huge.unwrap_err().kind(), ErrorKind::Limit);
}
