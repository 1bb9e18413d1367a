package bitslice

import (
	"runtime"
	"sync"
	"unsafe"
)

const (
	// transposeCost is the time to gather and transpose one word of 64 points,
	// in the units of passCost.
	transposeCost = 400
	// parallelCost is the least work that repays starting a goroutine.
	parallelCost = 1 << 20
	// maxScratchWords keeps huge functions on narrow kernels.
	maxScratchWords = 1 << 23
)

// passCost estimates the time of a portable pass, in words of code run.
func (p *Program) passCost() int { return len(p.code) + transposeCost*len(p.words) }

// Eval sets values[i] to the function's value at points[i], in which input v
// is bit (v-1)%64 of word (v-1)/64.
func Eval[Point ~[]uint64](p *Program, points []Point, values []bool) {
	values = values[:len(points)]
	const stride = 64 * maxLanes
	workers := min(len(points)/stride, len(points)/64*p.passCost()/parallelCost)
	if workers > 1 {
		workers = min(workers, runtime.GOMAXPROCS(0))
	}
	if workers <= 1 {
		evalSerial(p, points, values)
		return
	}
	share := (len(points)/workers + stride - 1) / stride * stride
	var group sync.WaitGroup
	for start := share; start < len(points); start += share {
		end := min(start+share, len(points))
		part, results := points[start:end], values[start:end]
		group.Go(func() { evalSerial(p, part, results) })
	}
	evalSerial(p, points[:share], values)
	group.Wait()
}

func evalSerial[Point ~[]uint64](p *Program, points []Point, values []bool) {
	done := evalPacked(p, points, values)
	if done == len(points) {
		return
	}
	s := p.borrow()
	for done < len(points) {
		done += pass(p, p.kernelFor(len(points)-done), s, points[done:], values[done:])
	}
	p.scratch.Put(s)
}

// evalPacked takes points one at a time for as long as that has been cheaper
// than slicing the rest would be, and returns how many it took.
func evalPacked[Point ~[]uint64](p *Program, points []Point, values []bool) int {
	if p.packed == nil {
		return 0
	}
	tested := len(p.packed.ends) // a first guess, weighted as one point
	for i, x := range points {
		left := len(points) - i
		// A vector pass costs about as much as two portable ones.
		passes := min((left+63)/64, 2*(left/(64*p.kernelFor(left).lanes)+1))
		if chunkCost*tested*left > passes*p.passCost()*(i+1) {
			return i
		}
		value, n := p.packed.eval(x)
		values[i] = value != p.negated
		tested += n + 2
	}
	return len(points)
}

// kernelFor returns the narrowest kernel that takes count points in one pass,
// or else the widest.
func (p *Program) kernelFor(count int) *kernel {
	all := kernels()
	i := 0
	for i+1 < len(all) && 64*all[i].lanes < count && all[i+1].lanes*p.numSlots <= maxScratchWords {
		i++
	}
	return &all[i]
}

// scratch is the working memory of one goroutine.
type scratch struct {
	words []uint64
	alive [maxLanes]uint64
}

func (p *Program) borrow() *scratch {
	if s, ok := p.scratch.Get().(*scratch); ok {
		return s
	}
	return &scratch{}
}

// aligned returns words that start a cache line, so that no vector straddles two.
func aligned(size int) []uint64 {
	words := make([]uint64, size+7)
	return words[-uintptr(unsafe.Pointer(&words[0]))%64/8:]
}

// slots returns p's slots with the constant set.
func (s *scratch) slots(p *Program, lanes int) []uint64 {
	size := p.numSlots * lanes
	if len(s.words) < size {
		s.words = aligned(size)
	}
	clear(s.words[64*len(p.words)*lanes:][:lanes])
	return s.words[:size]
}

// pass evaluates as many points as k takes, and returns that number. Point i
// is bit i/lanes of lane i%lanes, so that gathering fills a block in order.
func pass[Point ~[]uint64](p *Program, k *kernel, s *scratch, points []Point, values []bool) int {
	size := 64 * k.lanes
	points = points[:min(len(points), size)]
	slots, alive := s.slots(p, k.lanes), s.alive[:k.lanes]
	for j, w := range p.words {
		block := slots[j*size:][:size]
		gather(block, points, w)
		k.transpose(block)
	}
	for lane := range alive {
		alive[lane] = 1<<((len(points)+k.lanes-1-lane)/k.lanes) - 1
	}
	k.execute(p.runs, p.code, slots, alive)
	values = values[:len(points)]
	for lane, word := range alive {
		if p.negated {
			word = ^word
		}
		for i := lane; i < len(values); i += len(alive) {
			values[i] = word&1 != 0
			word >>= 1
		}
	}
	return len(points)
}

func gather[Point ~[]uint64](block []uint64, points []Point, word int) {
	block = block[:len(points)]
	for i, x := range points {
		block[i] = x[word]
	}
}
