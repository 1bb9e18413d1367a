package netlist_test

import (
	"math/rand/v2"
	"testing"

	"dnfcheck/formula"
	"dnfcheck/internal/netlist"
	"dnfcheck/internal/tiny"
)

func randomNet(rng *rand.Rand, n int) (*netlist.Net, tiny.Table) {
	if rng.IntN(2) == 0 {
		f := tiny.DNF(rng, n)
		return netlist.FromDNF(f), tiny.Solve(f)
	}
	f := tiny.Circuit(rng, n)
	return netlist.FromCircuit(f), tiny.Solve(f)
}

func TestJustifyAndForced(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 500 {
		n := rng.IntN(7)
		net, table := randomNet(rng, n)
		forced, consistent := net.Forced().Cube(n)
		for index, want := range table {
			x := tiny.Point(n, index)
			value, cube := net.Justify(x, rng)
			if value != want || !cube.Contains(x) || table.Count(cube, !want) > 0 {
				t.Fatalf("round %d: %v on %v at point %d", round, value, cube.Term(), index)
			}
			if want && !(consistent && forced.Contains(x)) {
				t.Fatalf("round %d: model %d breaks %v", round, index, net.Forced())
			}
		}
	}
}

func TestTseitinExtendsEachPointOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for round := 0; round < 300; {
		n := rng.IntN(5)
		net, table := randomNet(rng, n)
		if net.NumVars() > 12 {
			continue
		}
		round++
		extensions := make([]int, len(table))
		for full, model := range tiny.Solve(net.Tseitin()) {
			if index := full % len(table); model {
				extensions[index]++
				if (formula.Point{uint64(full)}).Holds(net.Output) != table[index] {
					t.Fatalf("round %d: wrong output at point %d", round, index)
				}
			}
		}
		for index, count := range extensions {
			if count != 1 {
				t.Fatalf("round %d: point %d has %d extensions", round, index, count)
			}
		}
	}
}
