package formula

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Point assigns a value to each of n variables: variable v is bit (v-1)%64 of
// word (v-1)/64, and the bits past n are zero. It also serves as a set of
// variables. Points that meet in one operation have the same length.
type Point []uint64

// Words returns the length of a point of n variables.
func Words(n int) int { return (n + 63) / 64 }

// NewPoint returns the point of n variables that are all false.
func NewPoint(n int) Point { return make(Point, Words(n)) }

// NewPoints returns count all-false points that share one allocation.
func NewPoints(count, n int) []Point {
	w := Words(n)
	words := make([]uint64, count*w)
	points := make([]Point, count)
	for i := range points {
		points[i] = words[i*w : (i+1)*w : (i+1)*w]
	}
	return points
}

// ParsePoint reads one character, 0 or 1, per variable.
func ParsePoint(text string) (Point, error) {
	x := NewPoint(len(text))
	for i := range len(text) {
		if text[i] != '0' && text[i] != '1' {
			return nil, fmt.Errorf("character %d of a point is %q, not 0 or 1", i+1, text[i])
		}
		x.Set(Var(i+1), text[i] == '1')
	}
	return x, nil
}

// Text writes the first n variables as ParsePoint reads them.
func (x Point) Text(n int) string {
	text := make([]byte, n)
	for i := range text {
		text[i] = '0' + byte(x[i/64]>>(i%64)&1)
	}
	return string(text)
}

// Key returns a compact string that only equal points share, for use in a map.
func (x Point) Key() string {
	key := make([]byte, 0, 8*len(x))
	for _, word := range x {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}

// Get returns the value of v.
func (x Point) Get(v Var) bool { return x[uint32(v-1)/64]>>(uint32(v-1)%64)&1 != 0 }

// Holds reports whether l is true at x.
func (x Point) Holds(l Lit) bool { return x.Get(l.Var()) == l.Positive() }

// Set gives v a value.
func (x Point) Set(v Var, value bool) {
	if x.Get(v) != value {
		x.Flip(v)
	}
}

// Flip negates v.
func (x Point) Flip(v Var) { x[uint32(v-1)/64] ^= 1 << (uint32(v-1) % 64) }

// Clone returns a copy of x, which is never nil.
func (x Point) Clone() Point { return append(make(Point, 0, len(x)), x...) }

// Equal reports whether x and y agree on every variable.
func (x Point) Equal(y Point) bool { return slices.Equal(x, y) }

// Xor returns the set of variables on which x and y differ.
func (x Point) Xor(y Point) Point {
	z := make(Point, len(x))
	for i := range z {
		z[i] = x[i] ^ y[i]
	}
	return z
}

// Count returns the number of true variables.
func (x Point) Count() int {
	count := 0
	for _, word := range x {
		count += bits.OnesCount64(word)
	}
	return count
}

// Vars yields the true variables in increasing order.
func (x Point) Vars() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for i, word := range x {
			for ; word != 0; word &= word - 1 {
				if !yield(Var(64*i + bits.TrailingZeros64(word) + 1)) {
					return
				}
			}
		}
	}
}

// Cube is a consistent term over n variables, as the set of points that
// satisfy it. Free holds the variables that the term leaves open, and Bits the
// values of the others; Bits is zero on Free.
type Cube struct {
	N          int
	Free, Bits Point
}

// FullCube returns the cube of all points of n variables.
func FullCube(n int) Cube {
	c := Cube{N: n, Free: NewPoint(n), Bits: NewPoint(n)}
	for i := range c.Free {
		c.Free[i] = ^uint64(0)
	}
	if n%64 != 0 {
		c.Free[n/64] = 1<<(n%64) - 1
	}
	return c
}

// Span returns the smallest cube that holds the given points of n variables.
// For two points it is the paper's cube(a, b).
func Span(n int, first Point, rest ...Point) Cube {
	c := Cube{N: n, Free: NewPoint(n), Bits: first.Clone()}
	for _, x := range rest {
		c.Absorb(x)
	}
	return c
}

// Cube returns the points of n variables that satisfy t, or false if t
// contradicts itself.
func (t Term) Cube(n int) (Cube, bool) {
	c := FullCube(n)
	for _, l := range t {
		if !c.Free.Get(l.Var()) && !c.Bits.Holds(l) {
			return Cube{}, false
		}
		c.Fix(l)
	}
	return c, true
}

// Term returns the cube's literals in increasing order of variable.
func (c Cube) Term() Term {
	term := make(Term, 0, c.Width())
	for v := range c.Fixed().Vars() {
		term = append(term, v.Lit(c.Bits.Get(v)))
	}
	return term
}

// Fixed returns the set of variables that the cube's literals mention.
func (c Cube) Fixed() Point { return FullCube(c.N).Free.Xor(c.Free) }

// Width returns the number of literals.
func (c Cube) Width() int { return c.N - c.Free.Count() }

// Clone returns a copy that shares nothing with c.
func (c Cube) Clone() Cube { return Cube{N: c.N, Free: c.Free.Clone(), Bits: c.Bits.Clone()} }

// Fix makes l a literal of c, in place.
func (c Cube) Fix(l Lit) {
	c.Free.Set(l.Var(), false)
	c.Bits.Set(l.Var(), l.Positive())
}

// Release removes the literal on v, in place.
func (c Cube) Release(v Var) {
	c.Free.Set(v, true)
	c.Bits.Set(v, false)
}

// Absorb removes the literals that x falsifies, in place.
func (c Cube) Absorb(x Point) {
	for i, word := range x {
		c.Free[i] |= word ^ c.Bits[i]
		c.Bits[i] &^= c.Free[i]
	}
}

// Contains reports whether x lies in c.
func (c Cube) Contains(x Point) bool {
	for i, word := range x {
		if word&^c.Free[i] != c.Bits[i] {
			return false
		}
	}
	return true
}

// Distance returns the number of c's literals that x falsifies.
func (c Cube) Distance(x Point) int {
	distance := 0
	for i, word := range x {
		distance += bits.OnesCount64(word&^c.Free[i] ^ c.Bits[i])
	}
	return distance
}

// Covers reports whether every point of d lies in c.
func (c Cube) Covers(d Cube) bool {
	for i, free := range c.Free {
		if (d.Free[i]|(c.Bits[i]^d.Bits[i]))&^free != 0 {
			return false
		}
	}
	return true
}

// Intersect returns the points that lie in both cubes, or false if none does.
func (c Cube) Intersect(d Cube) (Cube, bool) {
	for i := range c.Free {
		if (c.Bits[i]^d.Bits[i])&^(c.Free[i]|d.Free[i]) != 0 {
			return Cube{}, false
		}
	}
	both := c.Clone()
	for i := range both.Free {
		both.Free[i] &= d.Free[i]
		both.Bits[i] |= d.Bits[i]
	}
	return both, true
}

// Draw overwrites x with a uniform point of c.
func (c Cube) Draw(rng *rand.Rand, x Point) {
	for i, free := range c.Free {
		x[i] = c.Bits[i]
		if free != 0 {
			x[i] |= rng.Uint64() & free
		}
	}
}
