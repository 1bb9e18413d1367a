// Package sat is the SAT interface of dnfcheck, and its back ends.
package sat

import (
	"context"

	"dnfcheck/formula"
)

// Solver is an incremental SAT solver. It serves one goroutine at a time.
type Solver interface {
	// AddClause adds a clause for good, and does not keep the slice. Variables
	// exist from their first use. A failure is reported by the next Solve.
	AddClause(lits ...formula.Lit)
	// Solve reports whether the clauses and assumptions have a model. When ctx
	// ends it returns context.Cause(ctx); a time-out is never an answer.
	Solve(ctx context.Context, assumptions ...formula.Lit) (bool, error)
	// Value reads the model that the last Solve found. A variable that the
	// solver has never seen is false.
	Value(v formula.Var) bool
	// Close releases the solver, and ends its child process if it has one.
	Close() error
}

// Backend makes empty solvers.
type Backend func() (Solver, error)
