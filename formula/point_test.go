package formula

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// The variables in play straddle a word's end.
var inPlay = []Var{1, 63, 64, 65, 70}

const width = 70

func drawTerm(t *rapid.T) Term {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Lit {
		return rapid.SampledFrom(inPlay).Draw(t, "v").Lit(rapid.Bool().Draw(t, "sign"))
	}), 0, 4).Draw(t, "term")
}

func TestCubesAgreeWithTerms(t *testing.T) {
	points := NewPoints(1<<len(inPlay), width)
	for i, x := range points {
		for bit, v := range inPlay {
			x.Set(v, i>>bit&1 == 1)
		}
	}
	holds := func(term Term, x Point) bool { return (&DNF{width, []Term{term}}).Eval(x) }
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawTerm(t), drawTerm(t)
		c, okC := a.Cube(width)
		d, okD := b.Cube(width)
		if okC != slices.ContainsFunc(points, func(x Point) bool { return holds(a, x) }) {
			t.Fatal("wrong consistency")
		}
		if !okC || !okD {
			return
		}
		both, meets := c.Intersect(d)
		covers := true
		for _, x := range points {
			covers = covers && (holds(a, x) || !holds(b, x))
			if c.Contains(x) != holds(a, x) || holds(c.Term(), x) != holds(a, x) || (c.Distance(x) == 0) != holds(a, x) {
				t.Fatalf("the cube and the term differ at %s", x.Text(width))
			}
			if (meets && both.Contains(x)) != (holds(a, x) && holds(b, x)) {
				t.Fatalf("wrong intersection at %s", x.Text(width))
			}
		}
		if c.Covers(d) != covers {
			t.Fatal("wrong containment")
		}
	})
}

func TestDrawnPointsSpanTheirCube(t *testing.T) {
	c, _ := Term{1, -64, 65}.Cube(width)
	points, rng := NewPoints(64, width), rand.New(rand.NewPCG(1, 1))
	for _, x := range points {
		c.Draw(rng, x)
		if y, err := ParsePoint(x.Text(width)); err != nil || !y.Equal(x) {
			t.Fatalf("%s does not read back: %v", x.Text(width), err)
		}
	}
	if got := Span(width, points[0], points[1:]...).Term(); !slices.Equal(got, Term{1, -64, 65}) {
		t.Errorf("the span is %v", got)
	}
}

func TestBuilderKeepsMeaning(t *testing.T) {
	const n = 4
	rng := rand.New(rand.NewPCG(2, 2))
	b := NewBuilder(n)
	signals, tables := []Signal{False, Lit(1).Signal(), Lit(2).Signal(), Lit(3).Signal(), Lit(-4).Signal()}, []uint16{0, 0xaaaa, 0xcccc, 0xf0f0, 0x00ff}
	for range 300 {
		i, j := rng.IntN(len(signals)), rng.IntN(len(signals))
		made := []Signal{b.And(signals[i], signals[j].Not()), b.Or(signals[i], signals[j]), b.Xor(signals[i].Not(), signals[j])}
		truth := []uint16{tables[i] &^ tables[j], tables[i] | tables[j], ^tables[i] ^ tables[j]}
		k := rng.IntN(len(made))
		signals, tables = append(signals, made[k]), append(tables, truth[k])
		c := b.Cone(made[k])
		if err := c.Validate(); err != nil {
			t.Fatal(err)
		}
		for x := range uint64(1 << n) {
			if c.Eval(Point{x}) != (truth[k]>>x&1 == 1) {
				t.Fatalf("signal %d is wrong at %04b", len(signals), x)
			}
		}
	}
}

func TestValidateRefuses(t *testing.T) {
	for _, f := range []Function{
		&CNF{NumVars: 2, Clauses: []Clause{{3}}}, &CNF{NumVars: 2, XORs: []XOR{{0}}}, &DNF{NumVars: -1},
		&DNF{NumVars: 2, Terms: []Term{{-1 << 31}}}, &Projection{}, &Projection{&CNF{NumVars: 2}, []Var{2, 1}},
		&Circuit{NumInputs: 1, Output: 4}, &Circuit{NumInputs: 1, Gates: []Gate{{And, 2, 4}}},
	} {
		if f.Validate() == nil {
			t.Errorf("%+v is valid", f)
		}
	}
}
