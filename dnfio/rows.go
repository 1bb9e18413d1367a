package dnfio

import (
	"context"

	"dnfcheck/formula"
)

// rows collects clauses or terms in blocks that are never copied as they grow,
// each row followed by a 0. That keeps the peak near the size of the result.
type rows struct {
	full     [][]formula.Lit
	block    []formula.Lit
	start    int // of the open row in block
	count    int // of closed rows
	literals int // in closed rows
}

// Blocks double from a size that suits small files to one that wastes little.
const minBlock, maxBlock = 1 << 10, 1 << 20

// add appends l to the open row.
func (r *rows) add(l formula.Lit) {
	if len(r.block) == cap(r.block) {
		r.grow()
	}
	r.block = append(r.block, l)
}

func (r *rows) grow() {
	open := r.block[r.start:]
	if r.start > 0 {
		r.full = append(r.full, r.block[:r.start])
	}
	size := max(min(2*cap(r.block), maxBlock), minBlock, 2*len(open))
	r.block, r.start = append(make([]formula.Lit, 0, size), open...), 0
}

// width returns the number of literals in the open row.
func (r *rows) width() int { return len(r.block) - r.start }

// close ends the open row.
func (r *rows) close() {
	r.count++
	r.literals += r.width()
	r.add(0)
	r.start = len(r.block)
}

// collect returns the closed rows. If ctx ends it returns only some.
func collect[Row ~[]formula.Lit](ctx context.Context, r *rows) []Row {
	if r.count == 0 {
		return nil
	}
	all := make([]Row, 0, r.count)
	for _, block := range append(r.full, r.block[:r.start]) {
		if ctx.Err() != nil {
			break
		}
		start := 0
		for i, l := range block {
			if l == 0 {
				all, start = append(all, block[start:i:i]), i+1
			}
		}
	}
	return all
}
