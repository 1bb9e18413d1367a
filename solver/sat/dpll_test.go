package sat_test

import (
	"slices"
	"time"
)

// zLit is a literal as gini encodes it.
type zLit uint32

// dpll is a plain backtracking solver with the methods and manners of
// *gini.Gini. It shares no code with the back ends.
type dpll struct {
	clauses [][]zLit
	open    []zLit
	assumed []zLit
	holds   []bool // by literal
	calls   int
}

func newDPLL() *dpll { return &dpll{holds: make([]bool, 2)} }

func (d *dpll) see(l zLit) {
	for int(l|1) >= len(d.holds) {
		d.holds = append(d.holds, false)
	}
}

func (d *dpll) Add(l zLit) {
	if d.see(l); l != 0 {
		d.open = append(d.open, l)
	} else {
		d.clauses, d.open = append(d.clauses, d.open), nil
	}
}

func (d *dpll) Assume(lits ...zLit) { d.assumed = append(d.assumed, lits...) }

// Value panics on a variable that the solver has not seen.
func (d *dpll) Value(l zLit) bool { return d.holds[l&^1] == (l&1 == 0) }

// Try runs out of time on every third call, so that callers must assume again.
func (d *dpll) Try(limit time.Duration) int {
	clauses := slices.Clip(d.clauses)
	for _, l := range d.assumed {
		d.see(l)
		clauses = append(clauses, []zLit{l})
	}
	d.assumed = nil
	clear(d.holds)
	if d.calls++; d.calls%3 == 0 {
		return 0
	}
	return d.search(clauses, time.Now().Add(limit))
}

// search branches on a literal of the shortest clause that is not yet satisfied.
func (d *dpll) search(clauses [][]zLit, deadline time.Time) int {
	if time.Now().After(deadline) {
		return 0
	}
	var shortest []zLit
	for _, clause := range clauses {
		if slices.ContainsFunc(clause, func(l zLit) bool { return d.holds[l] }) {
			continue
		}
		left := slices.DeleteFunc(slices.Clone(clause), func(l zLit) bool { return d.holds[l^1] })
		if len(left) == 0 {
			return -1
		}
		if shortest == nil || len(left) < len(shortest) {
			shortest = left
		}
	}
	if shortest == nil {
		return 1
	}
	for _, l := range []zLit{shortest[0], shortest[0] ^ 1} {
		d.holds[l] = true
		if result := d.search(clauses, deadline); result >= 0 {
			return result
		}
		d.holds[l] = false
	}
	return -1
}
