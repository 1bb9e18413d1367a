package ddnnf

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dnfcheck/formula"
)

// referenceCount is DPLL with no learning, components or cache. Variables 1 to
// shown are counted, and open of them are unassigned.
func referenceCount(clauses []formula.Clause, shown formula.Var, open int) int {
	if len(clauses) == 0 {
		return 1 << open
	}
	shortest := slices.MinFunc(clauses, func(a, b formula.Clause) int { return len(a) - len(b) })
	if len(shortest) == 0 {
		return 0
	}
	l := shortest[0]
	for _, c := range clauses {
		if i := slices.IndexFunc(c, func(l formula.Lit) bool { return l.Var() <= shown }); i >= 0 && len(shortest) > 1 && l.Var() > shown {
			l = c[i]
		}
	}
	assume := func(l formula.Lit, open int) int {
		var rest []formula.Clause
		for _, c := range clauses {
			if slices.Contains(c, -l) {
				c = slices.DeleteFunc(slices.Clone(c), func(k formula.Lit) bool { return k == -l })
			}
			if !slices.Contains(c, l) {
				rest = append(rest, c)
			}
		}
		return referenceCount(rest, shown, open)
	}
	if l.Var() <= shown {
		return assume(l, open-1) + assume(-l, open-1)
	}
	if count := assume(l, open); count > 0 {
		return count
	}
	return assume(-l, open)
}

// Blocks near the threshold, behind a few switches, give conflicts, learned
// units and unsatisfiable siblings, which tiny formulas do not.
func TestCountsWithLearningAgreeWithDPLL(t *testing.T) {
	for seed := range uint64(250) {
		rng := rand.New(rand.NewPCG(seed, 3))
		const switches, block = 3, 11
		cnf := &formula.CNF{NumVars: switches + 2*block}
		names := rng.Perm(cnf.NumVars)
		for base := switches; base < cnf.NumVars; base += block {
			for range 3*block + rng.IntN(3*block) {
				var c formula.Clause
				for _, i := range rng.Perm(block)[:3] {
					c = append(c, formula.Var(names[base+i]+1).Lit(rng.IntN(2) == 0))
				}
				if rng.IntN(2) == 0 {
					c = append(c, formula.Var(names[rng.IntN(switches)]+1).Lit(rng.IntN(2) == 0))
				}
				cnf.Clauses = append(cnf.Clauses, c)
			}
		}
		var show []formula.Var
		for v := range cnf.NumVars - rng.IntN(2)*rng.IntN(20) {
			show = append(show, formula.Var(v+1))
		}
		want := referenceCount(cnf.Clauses, formula.Var(len(show)), len(show))
		for range 3 {
			got, err := count(randomPlan(t, rng), cnf, show)
			if err != nil || got.Int64() != int64(want) {
				t.Fatalf("seed %d: counted %v, %v; want %d", seed, got, err, want)
			}
		}
	}
}
