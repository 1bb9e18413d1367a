package tester

import (
	"math"

	"dnfcheck/formula"
)

// briefLitRounds serves while learning; the final check runs CheckLit in full.
const briefLitRounds = 12

// litRounds is how many rounds let a block that is not within 1/30 of a literal
// pass with probability at most delta. One round catches it with probability at
// least 2 (1/30) (29/30), which docs/tester.md derives.
func litRounds(delta float64) int { return int(math.Ceil(math.Log(1/delta) / (58.0 / 900))) }

// checkLit is CheckLit on one block. A literal always passes.
func (a *asker) checkLit(b *block, rounds int) bool {
	if len(b.vars) == 1 {
		return true
	}
	if !a.uniformJunta(b, rounds) {
		return false
	}
	// A literal, unlike a constant, changes when the whole block is flipped.
	drawn := formula.NewPoint(a.f.N)
	values := a.evaluate(2*rounds, func(i int, x point) {
		if i%2 == 0 {
			b.draw(a.rng, drawn)
		} else {
			b.flip(drawn)
		}
		copy(x, drawn)
	})
	for i := range rounds {
		if values[2*i] == values[2*i+1] {
			return false
		}
	}
	return true
}
