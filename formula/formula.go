// Package formula holds points, cubes and Boolean functions (CNF, projected
// CNF, DNF and circuits), and evaluates functions on batches of points.
//
// Variables count from 1 and literals are signed, as in DIMACS.
package formula

// Var is a variable, numbered from 1.
type Var int32

// Lit is a literal: v says that variable v is true, -v that it is false.
type Lit int32

// Lit returns the literal that holds when v has the given value.
func (v Var) Lit(value bool) Lit {
	if value {
		return Lit(v)
	}
	return -Lit(v)
}

// Var returns the literal's variable.
func (l Lit) Var() Var { return Var(max(l, -l)) }

// Positive reports whether l holds when its variable is true.
func (l Lit) Positive() bool { return l > 0 }

// Clause is a disjunction of literals. It may repeat or oppose them.
type Clause []Lit

// Term is a conjunction of literals. It may repeat or oppose them.
type Term []Lit

// XOR holds when an odd number of its literals do.
type XOR []Lit

// Function is a *CNF, *Projection, *DNF or *Circuit.
type Function interface {
	// Arity is the number of variables that a point of the function has.
	Arity() int
	// Validate reports a part that refers to something the function lacks.
	Validate() error
	sealed()
}

// CNF is the conjunction of its clauses and XORs, over variables 1 to NumVars.
type CNF struct {
	NumVars int
	Clauses []Clause
	XORs    []XOR
}

// Projection holds on a point that extends to a model of CNF. Variable i of a
// point is variable Show[i-1] of the CNF; Show is strictly increasing.
type Projection struct {
	CNF  *CNF
	Show []Var
}

// DNF is the disjunction of its terms, over variables 1 to NumVars.
type DNF struct {
	NumVars int
	Terms   []Term
}

func (f *CNF) Arity() int        { return f.NumVars }
func (f *Projection) Arity() int { return len(f.Show) }
func (f *DNF) Arity() int        { return f.NumVars }
func (f *Circuit) Arity() int    { return f.NumInputs }

func (*CNF) sealed()        {}
func (*Projection) sealed() {}
func (*DNF) sealed()        {}
func (*Circuit) sealed()    {}

// Eval evaluates f on one point. An Evaluator is far faster on many.
func (f *CNF) Eval(x Point) bool {
clauses:
	for _, clause := range f.Clauses {
		for _, l := range clause {
			if x.Holds(l) {
				continue clauses
			}
		}
		return false
	}
	for _, xor := range f.XORs {
		odd := false
		for _, l := range xor {
			odd = odd != x.Holds(l)
		}
		if !odd {
			return false
		}
	}
	return true
}

// Eval evaluates f on one point. An Evaluator is far faster on many.
func (f *DNF) Eval(x Point) bool {
terms:
	for _, term := range f.Terms {
		for _, l := range term {
			if !x.Holds(l) {
				continue terms
			}
		}
		return true
	}
	return false
}
