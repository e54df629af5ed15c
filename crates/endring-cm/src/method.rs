//! The whole CM method in one process.

use std::sync::Arc;

use endring_core::{Context, Error, Proof, Result};
use endring_hcp::internal::{check_time, crt_estimate};
use endring_invariant::Invariant;

use crate::choice::{analytic_cost, check_request};
use crate::cost::Shape;
use crate::curve::{CmCurve, ExtensionCmCurve};
use crate::decomposition::Decomposition;
use crate::plan::CurvePlan;
use crate::recipe::{Recipe, Step};
use crate::request::{CmAlgorithm, CurveRequest};
use crate::root::{descend, embed};
use crate::target::Target;
use crate::verify::verify;

/// The curve over a prime field that `request` describes.
///
/// # Errors
///
/// [`Invalid`](endring_core::ErrorKind::Invalid) if there is no such curve, or the request does not
/// describe one. [`Limit`](endring_core::ErrorKind::Limit) if its discriminant cannot be found, or is
/// too large for the memory budget or for a run of some days.
pub fn cm_curve(request: &CurveRequest, context: &Context) -> Result<CmCurve> {
    if request.field_degree()? > 1 {
        return Err(Error::invalid(
            "a curve over an extension field comes from cm_curve_over_extension",
        ));
    }
    cm_curve_over_extension(request, context).map(CmCurve)
}

/// The curve that `request` describes, over a field of any [degree](CurveRequest::with_degree).
///
/// The class polynomial, or its decomposition, is computed modulo the characteristic, and its roots
/// are found in the extension. Every algorithm and invariant serves.
///
/// ```
/// use endring_cm::{Context, CurveRequest, Prime, cm_curve_over_extension};
///
/// let request = CurveRequest::default().with_prime(Prime::new(13)?).with_degree(3).with_trace(-74);
/// let curve = cm_curve_over_extension(&request, &Context::new())?;
/// assert_eq!((curve.order(), curve.discriminant().get()), (2272.into(), -23));
/// assert_eq!(curve.field().modulus().len(), 4);
/// # Ok::<(), endring_cm::Error>(())
/// ```
///
/// # Errors
///
/// As [`cm_curve`].
pub fn cm_curve_over_extension(
    request: &CurveRequest,
    context: &Context,
) -> Result<ExtensionCmCurve> {
    if let Some(decomposition) = &request.decomposition {
        return from_decomposition(decomposition, request, context);
    }
    let target = Target::resolve(request, context)?;
    let d = target.discriminant;
    check_request(&target, request, context)?;
    let invariant = request
        .invariant
        .unwrap_or_else(|| Invariant::applicable(d)[0]);
    invariant.check(d)?;
    let seconds = crt_estimate(d, invariant, Some(target.p())).0;
    check_time(
        d,
        "its class polynomial",
        seconds,
        "split the work into shards with a job",
    )?;
    let plan = CurvePlan::choose(target, request, context)?;
    let roots = plan.shape().root_seconds();
    check_time(
        d,
        "a root in this field",
        roots,
        "use a smaller field or discriminant",
    )?;
    Arc::new(plan).run(context)
}

/// Steps 7 and 8 of Sutherland's Algorithm 1 on a decomposition over Z: the third generalisation in his
/// section 3.
fn from_decomposition(
    decomposition: &Decomposition,
    request: &CurveRequest,
    context: &Context,
) -> Result<ExtensionCmCurve> {
    let (d, invariant) = (decomposition.discriminant(), decomposition.invariant());
    let (n, m) = (decomposition.w().len(), decomposition.v().len() - 1);
    let conflict = if decomposition.modulus().is_some() {
        Some("is modulo an integer, and only one over Z serves other fields".to_owned())
    } else if let Some(other) = request.discriminant.filter(|&other| other != d) {
        Some(format!("is for the discriminant {d}, not {other}"))
    } else if let Some(other) = request.invariant.filter(|&other| other != invariant) {
        Some(format!("is for the invariant {invariant}, not {other}"))
    } else if let Some(other) = request.subgroup_order.filter(|&other| other != n as u64) {
        Some(format!("is by a subgroup of order {n}, not {other}"))
    } else if !matches!(request.algorithm, CmAlgorithm::Auto | CmAlgorithm::One) {
        Some(format!("serves algorithm 1, not {}", request.algorithm))
    } else {
        None
    };
    if let Some(conflict) = conflict {
        return Err(Error::invalid(format!("the decomposition {conflict}")));
    }
    let target = Target::resolve(&request.clone().with_discriminant(d), context)?;
    if target.is_supersingular() {
        return Err(Error::invalid(
            "a curve with this order is supersingular, so the prime does not split, and a decomposition does not apply",
        ));
    }
    let shape = Shape::over(&target.field, n, vec![m]);
    check_time(
        d,
        "a root in this field",
        shape.root_seconds(),
        "use a smaller field",
    )?;
    let bytes = shape.bytes(CmAlgorithm::One, rayon::current_num_threads());
    context.check_memory(
        "the decomposition modulo the prime",
        bytes,
        "use fewer threads or a smaller field",
    )?;
    let proof = verify(decomposition, context)?;

    context.estimate(shape.root_seconds(), bytes);
    let reduced = decomposition
        .integers()
        .map(|c| target.field.base().reduce_integer(c));
    let factor = descend(&target.field, reduced.collect(), &[m], context)?.ok_or_else(|| {
        Error::limit(
            "V has no simple root in this field; use the decomposition by another subgroup or invariant, or none",
        )
    })?;
    let recipe = Recipe {
        invariant,
        subgroup_order: n as u64,
        algorithm: CmAlgorithm::One,
    };
    ExtensionCmCurve::from_polynomial(&target, recipe, &factor, proof, context)
}

impl CurvePlan {
    /// Runs every step in this process.
    fn run(self: Arc<Self>, context: &Context) -> Result<ExtensionCmCurve> {
        let (
            d,
            Recipe {
                invariant,
                subgroup_order,
                algorithm,
            },
        ) = (self.target.discriminant, self.recipe);
        context.note(format_args!(
            "D = {d}, invariant {invariant}, degree {}, algorithm {algorithm}, subgroup of order {subgroup_order}",
            self.walk.degree()
        ));
        let seconds = self.seconds().unwrap_or_default();
        if let Some((analytic, bytes)) = analytic_cost(d, invariant)
            && let analytic = analytic + self.shape().root_seconds()
            && algorithm == CmAlgorithm::Standard
            && analytic < seconds
            && bytes <= context.memory_budget() as f64
        {
            context.estimate(analytic, self.bytes().max(bytes));
            context.note("the class polynomial comes from the analytic engine");
            let polynomial = endring_analytic::internal::class_polynomial(d, invariant, context)?;
            return ExtensionCmCurve::from_polynomial(
                &self.target,
                self.recipe,
                &embed(self.target.field.base().poly_reduce(&polynomial)),
                Proof::Unconditional,
                context,
            );
        }
        context.estimate(seconds, self.bytes());
        self.run_from(Step::default(), context)
    }
}
