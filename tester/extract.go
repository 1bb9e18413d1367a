package tester

import "dnfcheck/formula"

// briefVotes serves while learning, where a wrong bit only costs a repair.
const briefVotes = 2

// extract is Extract: it restates points over the relevant blocks. If a block
// turns out not to be a literal it returns that block instead.
func (a *asker) extract(l layout, points []point, votes int) (zs []point, broken *block) {
	zs = formula.NewPoints(len(points), len(l.relevant))
	for j, b := range l.relevant {
		bits, ok := a.extractBlock(l.base, b, points, votes)
		if !ok {
			return nil, b
		}
		for i, bit := range bits {
			zs[i].Set(formula.Var(j+1), bit)
		}
	}
	return zs, nil
}

// extractBlock tells for each point whether b's relevant variable differs there
// from base. It does if flipping all of b's variables that differ changes g.
// With g within 1/30 of a literal, each vote errs with probability at most 1/15;
// the votes must be unanimous.
func (a *asker) extractBlock(base point, b *block, points []point, votes int) (bits []bool, ok bool) {
	bits = make([]bool, len(points))
	if len(b.vars) == 1 {
		for i, w := range points {
			bits[i] = w.Get(b.vars[0]) != base.Get(b.vars[0])
		}
		return bits, true
	}
	drawn, members := formula.NewPoint(a.f.N), formula.NewPoint(a.f.N)
	b.flip(members)
	values := a.evaluate(2*votes*len(points), func(i int, x point) {
		if i%2 == 0 {
			b.draw(a.rng, drawn)
			copy(x, drawn)
			return
		}
		copy(x, drawn)
		for k, word := range points[i/(2*votes)] {
			x[k] ^= (word ^ base[k]) & members[k]
		}
	})
	for vote := range votes * len(points) {
		i, differs := vote/votes, values[2*vote] != values[2*vote+1]
		if vote%votes > 0 && differs != bits[i] {
			return nil, false
		}
		bits[i] = differs
	}
	return bits, true
}
