package tester

import (
	"slices"

	"dnfcheck/formula"
)

// testEquivalence is Test-Equivalence: whether a random point between two
// models is ever a model, as it is when their terms are close.
func (r *run) testEquivalence(a, b point) bool {
	span := formula.Span(r.f.N, a, b)
	return slices.Contains(r.evaluate(longProbe, func(_ int, x point) { span.Draw(r.rng, x) }), true)
}
