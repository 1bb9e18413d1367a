package search

import (
	"math"

	"dnfcheck/formula"
	"dnfcheck/internal/cdcl"
	"dnfcheck/internal/ddnnf/simplify"
)

// Strategy says which variable of a component to decide: the one with the
// highest sum of its open clauses and the terms weighted here.
type Strategy struct {
	Depth    float64 // against each level of the tree decomposition
	Activity float64 // for each recent conflict
	Shown    float64 // for being shown
}

// Use sets the strategy of later runs. depth is by the problem's variables.
func (s *Search) Use(strategy Strategy, depth []int32) {
	s.strategy = strategy
	for v, old := range s.original {
		s.bias[v] = -strategy.Depth * float64(depth[old])
		if s.role[v] == simplify.Shown {
			s.bias[v] += strategy.Shown
		}
	}
}

// choose returns the variable to decide in the open component, or 0 if it has
// only hidden ones.
func (s *Search) choose(component []chunk) (choice formula.Var) {
	best, cost := math.Inf(-1), 0
	for _, c := range s.variables(component) {
		for set := c.bits & s.decidable[c.word]; set != 0; set &= set - 1 {
			v := lowest(c.word, set)
			score := s.bias[v] + float64(s.strategy.Activity*s.solver.Activity(formula.Var(v)))
			if cost += 4; score+s.degree[v] <= best {
				continue
			}
			adjacent := s.adjacent.at(v)
			cost += 4 + len(adjacent)
			if score += float64(s.open.count(adjacent)); score > best {
				choice, best = formula.Var(v), score
			}
		}
	}
	s.meter.Spend(cost)
	return choice
}

// pushTest pushes the literals of a test on v on the literal stack. If v has
// one sign in the open component, the test covers its twins too: the shown
// literals with the same open clauses, which matter only as their disjunction.
// That makes a wide clause one node, not a chain.
func (s *Search) pushTest(v formula.Var) {
	l := cdcl.Pos(v)
	if !s.open.meets(s.satisfies.at(uint32(l))) {
		l = l.Not()
	}
	s.lits = append(s.lits, l.Not())
	clauses := s.satisfies.at(uint32(l))
	count := s.open.count(clauses)
	pure := func(l cdcl.Lit) bool {
		return s.role[l.Var()] == simplify.Shown && s.open.count(s.adjacent.at(item(l.Var()))) == count
	}
	if !pure(l) {
		return
	}
	var shortest []cdcl.Lit
	for _, c := range clauses {
		s.found[c.word] = s.open[c.word] & c.bits
		for set := s.found[c.word]; set != 0; set &= set - 1 {
			if clause := s.clause(lowest(c.word, set)); shortest == nil || len(clause) < len(shortest) {
				shortest = clause
			}
		}
	}
	for _, twin := range shortest {
		if twin != l && s.open.has(item(twin.Var())) && s.found.count(s.satisfies.at(uint32(twin))) == count && pure(twin) {
			s.lits = append(s.lits, twin.Not())
		}
	}
	s.found.unload(clauses)
	s.meter.Spend(10 * len(shortest))
}
