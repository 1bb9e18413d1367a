package bitslice

// Kernel evaluates with one kernel alone, on one core.
type Kernel struct {
	Name string
	Eval func(p *Program, points [][]uint64, values []bool)
}

// Kernels returns those that this processor runs, the portable one first.
func Kernels() (list []Kernel) {
	s := &scratch{}
	for _, k := range kernels() {
		list = append(list, Kernel{k.name, func(p *Program, points [][]uint64, values []bool) { evalWith(p, &k, s, points, values) }})
	}
	return list
}
