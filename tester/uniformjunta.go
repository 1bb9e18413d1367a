package tester

import "dnfcheck/formula"

// uniformJunta is UniformJunta for one variable: a one-sided test that the
// block's g depends on at most one. Each round cuts the block at random into
// four parts, of which at most one may change g, and checks that g is affine.
func (a *asker) uniformJunta(b *block, rounds int) bool {
	const parts = 4
	// A round's points: x, x with each part flipped, y, w, and x xor y xor w.
	const size = 1 + parts + 3
	round := formula.NewPoints(size, a.f.N)
	x, flipped, y, w, sum := round[0], round[1:1+parts], round[size-3], round[size-2], round[size-1]
	values := a.evaluate(size*rounds, func(i int, out point) {
		if i%size == 0 {
			b.draw(a.rng, x)
			b.draw(a.rng, y)
			b.draw(a.rng, w)
			for k := range sum {
				sum[k] = x[k] ^ y[k] ^ w[k]
			}
			for _, f := range flipped {
				copy(f, x)
			}
			for _, v := range b.vars {
				flipped[a.rng.IntN(parts)].Flip(v)
			}
		}
		copy(out, round[i%size])
	})
	for ; len(values) > 0; values = values[size:] {
		changes := 0
		for _, value := range values[1 : 1+parts] {
			if value != values[0] {
				changes++
			}
		}
		if changes > 1 || (values[0] != values[size-3]) != (values[size-2] != values[size-1]) {
			return false
		}
	}
	return true
}
