// Package stats has the confidence bounds that an accept rests on.
package stats

import "gonum.org/v1/gonum/mathext"

// Upper returns the Clopper-Pearson upper bound on a probability that gave hits
// in draws: the true one is above it with probability at most delta.
func Upper(hits, draws int, delta float64) float64 {
	if hits >= draws {
		return 1
	}
	// Bisection on the binomial tail stays accurate where 1-delta rounds to 1.
	low, high := float64(hits)/float64(draws), 1.0
	for range 50 {
		p := (low + high) / 2
		if mathext.RegIncBeta(float64(draws-hits), float64(hits+1), 1-p) > delta {
			low = p
		} else {
			high = p
		}
	}
	return high
}

// Lower is the matching lower bound.
func Lower(hits, draws int, delta float64) float64 { return 1 - Upper(draws-hits, draws, delta) }

// Added returns |g without f| / |f|, given the share of f that g misses and the
// share of g that lies outside f. Both f and g hold (1-missed) |f| common points.
func Added(missed, outside float64) float64 {
	if outside == 0 {
		return 0
	}
	return (1 - min(missed, 1-1e-12)) * outside / (1 - outside)
}
