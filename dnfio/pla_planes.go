package dnfio

import "dnfcheck/formula"

// planes is the matrix of a PLA.
type planes struct {
	inputs, outputs int
	cubes           []formula.Term // each in increasing order of variable
	marks           []byte
}

func (t *planes) mark(cube, output int) byte { return t.marks[cube*t.outputs+output] }

func (t *planes) onSet(k int) formula.Function {
	f := &formula.DNF{NumVars: t.inputs}
	for i, cube := range t.cubes {
		if t.mark(i, k) == '1' {
			f.Terms = append(f.Terms, cube)
		}
	}
	return f
}

// unlisted is the complement of the OFF-set and, if asked, of the don't-cares.
func (t *planes) unlisted(k int, dontCares bool) formula.Function {
	f := &formula.CNF{NumVars: t.inputs}
	for i, cube := range t.cubes {
		if m := t.mark(i, k); m == '0' || m == '-' && dontCares {
			clause := make(formula.Clause, len(cube))
			for j, l := range cube {
				clause[j] = -l
			}
			f.Clauses = append(f.Clauses, clause)
		}
	}
	return f
}

// conflictBudget is how many entries conflict may compare. The full search is
// quadratic; this covers a few hundred cubes in a few milliseconds.
const conflictBudget = 1 << 20

// conflict looks for two cubes that meet and give an output opposite values.
func (t *planes) conflict() (on, off, output int, found bool) {
	work := 0
	for i, a := range t.cubes {
		for j, b := range t.cubes[:i] {
			if work += 1 + len(a) + len(b); work > conflictBudget {
				return 0, 0, 0, false
			}
			if !meet(a, b) {
				continue
			}
			work += t.outputs
			for k := range t.outputs {
				switch x, y := t.mark(i, k), t.mark(j, k); {
				case x == '1' && y == '0':
					return i, j, k, true
				case x == '0' && y == '1':
					return j, i, k, true
				}
			}
		}
	}
	return 0, 0, 0, false
}

func meet(a, b formula.Term) bool {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] == -b[0]:
			return false
		case a[0].Var() < b[0].Var():
			a = a[1:]
		default:
			b = b[1:]
		}
	}
	return true
}
