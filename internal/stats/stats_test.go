package stats

import (
	"math"
	"math/big"
	"testing"
)

// tail is P(at most hits in draws), summed term by term.
func tail(hits, draws int, p float64) float64 {
	sum := 0.0
	for k := 0; k <= hits; k++ {
		ways, _ := new(big.Int).Binomial(int64(draws), int64(k)).Float64()
		sum += ways * math.Pow(p, float64(k)) * math.Pow(1-p, float64(draws-k))
	}
	return sum
}

func TestUpperSolvesTheBinomialTail(t *testing.T) {
	for _, draws := range []int{1, 7, 250, 900} {
		for _, hits := range []int{0, draws / 10, draws / 2} {
			for _, delta := range []float64{0.2, 1e-3, 1e-9} {
				if got := tail(hits, draws, Upper(hits, draws, delta)); math.Abs(got/delta-1) > 1e-4 {
					t.Errorf("%d of %d at delta %g: the tail at the bound is %g", hits, draws, delta, got)
				}
			}
		}
	}
}

func TestAddedCountsRelativeToF(t *testing.T) {
	// f has 100 points, g has 120, and 90 are common.
	if got := Added(10.0/100, 30.0/120); math.Abs(got-0.3) > 1e-12 {
		t.Errorf("got %g, want 0.3", got)
	}
}
