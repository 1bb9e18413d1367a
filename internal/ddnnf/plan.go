package ddnnf

import (
	"context"
	"slices"

	"dnfcheck/formula"
	"dnfcheck/internal/ddnnf/meter"
	"dnfcheck/internal/ddnnf/search"
	"dnfcheck/internal/ddnnf/simplify"
	"dnfcheck/internal/ddnnf/treedec"
)

// plan takes turns between simplifying and searching, with more effort each
// round, so that a formula pays only for the steps that it needs.
type plan struct {
	meter    *meter.Meter
	limits   search.Limits
	portable bool
	newSink  func() search.Sink
	effort   int64 // of the first round
	heavy    bool  // whether the first round has the heavy steps
}

func newPlan(ctx context.Context, opt Options) *plan {
	return &plan{meter: meter.New(ctx, opt.Budget, opt.More), limits: opt.limits(), portable: opt.Portable, effort: 2e7}
}

// run returns the simplified problem, and its value in the last sink made.
func (p *plan) run(cnf *formula.CNF, show []formula.Var, reduce bool) (*simplify.Problem, []uint64, error) {
	m := p.meter
	simplifier := simplify.New(m, cnf, show, reduce)
	simplifier.Light()
	effort := p.effort
	for round := 0; ; round++ {
		if round > 0 || p.heavy {
			simplifier.Heavy(effort)
		}
		if m.Err() != nil {
			return nil, nil, m.Err()
		}
		problem, sink := simplifier.Problem(), p.newSink()
		if p.portable {
			problem.Roles = slices.Clone(problem.Roles)
			for v, role := range problem.Roles {
				if role == simplify.Defined {
					problem.Roles[v] = simplify.Hidden
				}
			}
		}
		root, done := search.Branch{Dead: problem.Unsat}, len(problem.Clauses) == 0
		if !done {
			tree := treedec.Decompose(m, problem.NumVars, problem.Clauses, effort, 0)
			if tree == nil {
				return nil, nil, m.Err()
			}
			s := search.New(m, problem, tree, sink, p.limits)
			if s == nil {
				return nil, nil, m.Err()
			}
			s.Use(search.Strategy{Depth: 1000, Activity: 1, Shown: 0}, tree.Depth)
			deadline := m.Spent() + effort + 200*simplifier.Size()
			if round >= 2 {
				deadline = meter.Forever
			}
			root, done = s.Run(deadline)
		}
		if done {
			root.Lits = append(root.Lits, problem.Units...)
			return problem, sink.Join(nil, root, search.Branch{Dead: true}), m.Err()
		}
		effort *= 5
	}
}
