package simplify

import (
	"slices"

	"dnfcheck/formula"
	"dnfcheck/internal/cdcl"
)

// representatives returns, for each literal, one literal of its strongly
// connected component in the graph of binary clauses: Tarjan's algorithm with
// an explicit stack. A shown variable is preferred, then a defined one.
func (s *Simplifier) representatives() []cdcl.Lit {
	const done = 1<<31 - 1
	type frame struct {
		lit   cdcl.Lit
		index int32
		rest  []clauseID
	}
	representative, low := make([]cdcl.Lit, len(s.counts)), make([]int32, len(s.counts))
	var path []frame
	var open []cdcl.Lit
	visited := int32(0)
	enter := func(l cdcl.Lit) {
		visited++
		low[l], open = visited, append(open, l)
		path = append(path, frame{l, visited, s.with(l.Not())})
		s.meter.Spend(25 + 5*int(s.counts[l.Not()]))
	}
	for root := range representative {
		if s.counts[root] == 0 || s.counts[root^1] == 0 {
			representative[root], low[root] = cdcl.Lit(root), done
		} else if low[root] == 0 {
			enter(cdcl.Lit(root))
		}
		for len(path) > 0 && s.meter.Err() == nil {
			f := &path[len(path)-1]
			if len(f.rest) > 0 {
				if lits := s.clauses[f.rest[0]].lits; len(lits) == 2 {
					next := lits[0] ^ lits[1] ^ f.lit.Not()
					if low[next] == 0 {
						enter(next)
						continue
					}
					low[f.lit] = min(low[f.lit], low[next])
				}
				f.rest = f.rest[1:]
				continue
			}
			if path = path[:len(path)-1]; low[f.lit] < f.index {
				continue
			}
			start := len(open) - 1
			for open[start] != f.lit {
				start--
			}
			best := slices.MinFunc(open[start:], func(a, b cdcl.Lit) int {
				if s.roles[a.Var()] != s.roles[b.Var()] {
					return int(s.roles[b.Var()]) - int(s.roles[a.Var()])
				}
				return int(a) - int(b)
			})
			for _, l := range open[start:] {
				representative[l], low[l] = best, done
			}
			open = open[:start]
		}
	}
	return representative
}

// substitute replaces literals by equivalent ones, and reports whether it did.
// A shown variable that must stay keeps two clauses that tie it to the other.
func (s *Simplifier) substitute() (changed bool) {
	representative := s.representatives()
	for v := formula.Var(1); int(v) <= s.numVars() && s.meter.Err() == nil; v++ {
		if representative[cdcl.Pos(v)] == representative[cdcl.Pos(v).Not()] {
			s.unsat = true
			return false
		}
	}
	var ties, lits []cdcl.Lit
	for v := formula.Var(1); int(v) <= s.numVars() && s.meter.Err() == nil; v++ {
		l := cdcl.Pos(v)
		r, stays := representative[l], s.roles[v] == Shown && !s.reduce
		if r == l || stays && s.onlyTiedTo(l, r) {
			continue
		}
		changed = true
		for _, id := range slices.Concat(s.with(l), s.with(l.Not())) {
			lits = lits[:0]
			for _, old := range s.clauses[id].lits {
				lits = append(lits, representative[old])
			}
			s.replace(id, lits)
		}
		if stays {
			ties = append(ties, l)
		} else if s.roles[v] == Shown {
			s.definitions = append(s.definitions, Definition{Lit: l, Parity: []cdcl.Lit{r}})
		}
	}
	for _, l := range ties {
		s.add([]cdcl.Lit{l, representative[l].Not()})
		s.add([]cdcl.Lit{l.Not(), representative[l]})
	}
	s.propagate()
	return changed
}

// onlyTiedTo reports whether the variable of l occurs only in l ↔ r, which no
// other substitution touches.
func (s *Simplifier) onlyTiedTo(l, r cdcl.Lit) bool {
	tied := func(l, r cdcl.Lit) bool {
		if s.counts[l] != 1 {
			return false
		}
		lits := s.clauses[s.with(l)[0]].lits
		return len(lits) == 2 && lits[0]^lits[1]^l == r.Not()
	}
	return tied(l, r) && tied(l.Not(), r.Not())
}
