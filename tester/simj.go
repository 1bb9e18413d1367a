package tester

import "dnfcheck/formula"

// simMQJ is Sim-MQ-J: the part's tail on points of f.
func (s *simulator) simMQJ(p part, points []point) []bool {
	values := make([]bool, len(points))
	for i, z := range s.extractPart(p, points) {
		values[i] = anyContains(p.terms, z)
	}
	return values
}

// simSAMPJ is Sim-SAMP-J. Given uniform models zs of the tail over the blocks,
// it returns uniform models of the part.
func (s *simulator) simSAMPJ(p part, zs []point) []point {
	ys := formula.NewPoints(len(zs), s.f.N)
	for _, y := range ys {
		p.head.Draw(s.rng, y)
	}
	for i, x := range s.extractPart(p, ys) {
		for j := range x.Xor(zs[i]).Vars() {
			p.relevant[j-1].flip(ys[i])
		}
	}
	return ys
}
