package ddnnf

import (
	"context"
	"io"

	"dnfcheck/formula"
	"dnfcheck/internal/ddnnf/nnf"
	"dnfcheck/internal/ddnnf/simplify"
	"dnfcheck/internal/textin"
)

// FileError is a fault of a .nnf file, with its line.
type FileError = nnf.Error

// Write writes the form in d4's format, in the CNF's own variable numbers.
func (f *Form) Write(w io.Writer) error { return nnf.Write(w, f.graph, f.root, f.cnfVar) }

// Read reads a form of cnf, projected on show, in d4's or c2d's format. It
// proves that the form is decomposable, deterministic and equal to the function.
//
// Equality is one implication and equal counts, so Read takes at least as long
// as Count.
func Read(ctx context.Context, r io.Reader, name string, cnf *formula.CNF, show []formula.Var) (*Form, error) {
	space, err := spaceOf(cnf, show)
	if err != nil {
		return nil, err
	}
	text, err := textin.Open(ctx, r)
	if err != nil {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		return nil, &FileError{File: name, Cause: err.Error()}
	}
	p := newPlan(ctx, Options{})
	file, err := nnf.Read(p.meter, text, name, space.positions(cnf.NumVars))
	if err != nil {
		return nil, err
	}
	if space.show == nil {
		err = file.CheckImplies(cnf)
	} else {
		err = file.CheckImplied(simplify.Load(p.meter, cnf, show), show)
	}
	if err != nil {
		return nil, err
	}
	form, err := newForm(p.meter, space, file.Graph, file.Root)
	if err != nil {
		return nil, err
	}
	want, err := count(p, cnf, show)
	if err != nil {
		return nil, err
	}
	switch form.count.Cmp(want) {
	case -1:
		return nil, file.Foreign("it has fewer models")
	case 1:
		return nil, file.Foreign("it has more models")
	}
	return form, nil
}
