package dnfio

import (
	"slices"

	"dnfcheck/formula"
)

// Auxiliaries returns the variables of a CNF that its names mark as auxiliary.
func (f *File) Auxiliaries() []formula.Var {
	if f.cnf == nil {
		return nil
	}
	return slices.Clone(f.marked)
}
