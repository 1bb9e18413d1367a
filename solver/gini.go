package solver

import "dnfcheck/solver/sat"

// Gini returns a SAT back end on gini, which dnfcheck does not import. A program
// that does sets Options.Backend to solver.Gini(gini.New).
func Gini[L ~uint32, G sat.GiniSolver[L]](newGini func() G) sat.Backend {
	return sat.Gini[L](newGini)
}
