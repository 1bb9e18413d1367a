package simplify

import (
	"math/rand/v2"
	"slices"

	"dnfcheck/formula"
	"dnfcheck/internal/cdcl"
	"dnfcheck/internal/ddnnf/meter"
)

// probe finds the backbone, the literals that hold in every model, and
// equivalences that propagation shows.
func (s *Simplifier) probe() {
	solver := s.newSolver()
	half := (s.meter.Spent() + s.deadline) / 2
	ties := s.lift(solver, half)
	s.hurried = s.hurried || !s.meter.Within(half)
	s.backbone(solver)
	for _, tie := range ties {
		s.add([]cdcl.Lit{tie[0], tie[1].Not()})
		s.add([]cdcl.Lit{tie[0].Not(), tie[1]})
	}
	s.adoptUnits(solver)
}

// lift tries both values of each variable. What both imply holds; what they
// imply with opposite signs is equivalent to the variable, and is returned.
func (s *Simplifier) lift(solver *meter.Solver, deadline int64) (ties [][2]cdcl.Lit) {
	values, tied := solver.Values(), make([]bool, s.numVars()+1)
	var implied, units []cdcl.Lit
	for v := formula.Var(1); int(v) <= s.numVars() && solver.Charge() && s.meter.Within(deadline) && solver.Propagate(); v++ {
		l, start := cdcl.Pos(v), len(solver.Trail())
		if values[l] != cdcl.Unset || tied[v] {
			continue
		}
		implied, units = implied[:0], units[:0]
		if solver.Decide(l) {
			implied = append(implied, solver.Trail()[start+1:]...)
		} else {
			units = append(units, l.Not())
		}
		solver.Backtrack(0)
		if !solver.Decide(l.Not()) {
			implied, units = implied[:0], append(units, l)
		}
		for _, other := range implied {
			switch values[other] {
			case cdcl.True:
				units = append(units, other)
			case cdcl.False:
				ties, tied[other.Var()] = append(ties, [2]cdcl.Lit{l, other}), true
			}
		}
		solver.Backtrack(0)
		for _, unit := range units {
			solver.Add([]cdcl.Lit{unit})
		}
	}
	return ties
}

// backbone fixes, in the solver, each literal of a model that no model denies.
func (s *Simplifier) backbone(solver *meter.Solver) {
	if !s.busy() || solver.Try(s.deadline) != meter.Sat {
		return
	}
	values := solver.Values()
	var candidates []cdcl.Lit
	for v := formula.Var(s.numVars()); v >= 1; v-- {
		if values[cdcl.Pos(v)] == cdcl.Unset {
			candidates = append(candidates, cdcl.LitOf(v, solver.Value(v)))
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for len(candidates) > 0 && s.busy() {
		l := candidates[len(candidates)-1]
		switch solver.Try((3*s.meter.Spent()+s.deadline)/4, l.Not()) {
		case meter.Unsat:
			solver.Add([]cdcl.Lit{l})
			fallthrough
		case meter.Unknown:
			candidates = candidates[:len(candidates)-1]
		case meter.Sat:
			candidates = slices.DeleteFunc(candidates, func(l cdcl.Lit) bool {
				return values[l] != cdcl.Unset || solver.Value(l.Var()) != l.Positive()
			})
			// Steer the next model away from this one, to rule out many at once.
			solver.Shuffle(rng)
			for _, l := range candidates {
				solver.SetPhase(l.Not().DIMACS())
			}
		}
	}
}

// maxVivified is the widest clause that vivify tries, at a level for each literal.
const maxVivified = 1000

// vivify shortens clauses by propagation, then drops each that propagation
// derives from the shorter and earlier ones.
func (s *Simplifier) vivify() {
	end := s.deadline
	s.deadline = (s.meter.Spent() + end) / 2
	solver := s.newSolver()
	var lits []cdcl.Lit
	for _, id := range s.byLength() {
		old := s.clauses[id].lits
		if !solver.Charge() || !s.busy() || !solver.Propagate() {
			break
		}
		if len(old) == 2 || len(old) > maxVivified {
			continue
		}
		// Rare literals come last, where they are the likeliest to be dropped.
		lits = append(lits[:0], old...)
		slices.SortStableFunc(lits, func(a, b cdcl.Lit) int { return int(s.counts[b] - s.counts[a]) })
		lits, _ = refute(solver, lits)
		if len(lits) > 1 {
			slices.Reverse(lits)
			lits, _ = refute(solver, lits)
		}
		if len(lits) < len(old) {
			s.replace(id, lits)
			solver.Add(lits)
		}
	}
	s.adoptUnits(solver)

	s.deadline = end
	solver = s.meter.NewSolver()
	solver.Grow(formula.Var(s.numVars()))
	for _, id := range s.byLength() {
		old := s.clauses[id].lits
		if !solver.Charge() || !s.busy() || !solver.Propagate() {
			break
		}
		if _, implied := refute(solver, append(lits[:0], old...)); implied {
			s.remove(id)
		} else {
			solver.Add(old)
		}
	}
}

func (s *Simplifier) byLength() []clauseID {
	var ids []clauseID
	for id, c := range s.clauses {
		if c.lits != nil {
			ids = append(ids, clauseID(id))
		}
	}
	s.sortByLength(ids)
	return ids
}

// refute denies a clause's literals in turn, and reports whether propagation
// contradicts that. It returns, in place, the literals that took part: they
// follow from the solver's clauses and this one.
func refute(solver *meter.Solver, lits []cdcl.Lit) (kept []cdcl.Lit, implied bool) {
	defer solver.Backtrack(0)
	values, kept := solver.Values(), lits[:0]
	for _, l := range lits {
		if values[l] != cdcl.False {
			if kept = append(kept, l); !solver.Decide(l.Not()) {
				return kept, true
			}
		}
	}
	return kept, false
}
