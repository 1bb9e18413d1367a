// Package chart draws line and scatter charts as SVG.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is a set of series on one pair of axes.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Axis describes one axis. A logarithmic axis leaves out values that are not positive.
type Axis struct {
	Label    string
	Log      bool
	FromZero bool // a linear axis includes 0
	Integers bool // a linear axis is labelled at whole numbers only
}

// Style is how a series is drawn.
type Style uint8

// The styles.
const (
	MarkedLine Style = iota
	Line
	Scatter
)

// Series is a named sequence of points. Lower and Upper, if given, bound a band around it.
// Points that are not finite are left out.
type Series struct {
	Name         string
	Style        Style
	X, Y         []float64
	Lower, Upper []float64
}

const (
	width  = 480 * vg.Length(1)
	height = 300 * vg.Length(1)
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = [...]color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var glyphs = [...]draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}}

// WriteSVG writes the chart as one svg element, which serves as a file and inside HTML alike.
func (c Chart) WriteSVG(w io.Writer) error {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X.Label, c.Y.Label
	p.Title.Padding = 8
	setFont(12, &p.Title.TextStyle)
	setFont(10, &p.X.Label.TextStyle, &p.Y.Label.TextStyle)
	setFont(9, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xe4}, color.Gray{0xe4}
	p.Add(grid)

	legend := plot.NewLegend()
	legend.TextStyle, legend.Top, legend.Left, legend.Padding = p.Legend.TextStyle, true, true, 3
	var legendWidth vg.Length
	for i, s := range c.Series {
		thumbnails, err := c.add(p, s, i)
		if err != nil {
			return fmt.Errorf("chart %q, series %q: %w", c.Title, s.Name, err)
		}
		if s.Name != "" {
			legend.Add(s.Name, thumbnails...)
			legendWidth = max(legendWidth, legend.TextStyle.Width(s.Name)+legend.ThumbnailWidth+20)
		}
	}
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)

	// The legend stands beside the plot, where it hides no data.
	svg := vgsvg.New(width+legendWidth, height)
	canvas := draw.New(svg)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Rectangle.Path())
	p.Draw(draw.Crop(canvas, 4, -legendWidth-8, 4, -4))
	legend.Draw(draw.Crop(canvas, width+4, 0, 0, -30))

	var out bytes.Buffer
	if _, err := svg.WriteTo(&out); err != nil {
		return err
	}
	element := out.Bytes()[bytes.Index(out.Bytes(), []byte("<svg")):]
	// Liberation Sans has the metrics of Arial and Helvetica.
	_, err := w.Write(bytes.ReplaceAll(element, []byte("font-family:Liberation Sans;"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif;")))
	return err
}

func setFont(size font.Length, styles ...*text.Style) {
	for _, style := range styles {
		style.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	}
}

// add draws the i-th series and returns what stands for it in the legend.
func (c Chart) add(p *plot.Plot, s Series, i int) ([]plot.Thumbnailer, error) {
	banded := len(s.Lower)+len(s.Upper) > 0
	if len(s.Y) != len(s.X) || banded && (len(s.Lower) != len(s.X) || len(s.Upper) != len(s.X)) {
		return nil, fmt.Errorf("%d x values for %d y values and %d and %d bounds", len(s.X), len(s.Y), len(s.Lower), len(s.Upper))
	}
	ink := palette[i%len(palette)]
	if banded {
		if err := c.addBand(p, s, ink); err != nil {
			return nil, err
		}
	}
	var points plotter.XYs
	for k, x := range s.X {
		if c.X.holds(x) && c.Y.holds(s.Y[k]) {
			points = append(points, c.place(x, s.Y[k]))
		}
	}
	line, marks, err := plotter.NewLinePoints(points)
	if err != nil {
		return nil, err
	}
	line.Color, line.Width = ink, 1.5
	marks.Color, marks.Radius, marks.Shape = ink, 2.2, glyphs[i%len(glyphs)]
	switch {
	case s.Style == Scatter || len(points) == 1:
		p.Add(marks)
		return []plot.Thumbnailer{marks}, nil
	case s.Style == Line:
		p.Add(line)
		return []plot.Thumbnailer{line}, nil
	}
	p.Add(line, marks)
	return []plot.Thumbnailer{line, marks}, nil
}

func (c Chart) addBand(p *plot.Plot, s Series, ink color.NRGBA) error {
	var upper, lower plotter.XYs
	for k, x := range s.X {
		if c.X.holds(x) && c.Y.holds(s.Lower[k]) && c.Y.holds(s.Upper[k]) {
			upper = append(upper, c.place(x, s.Upper[k]))
			lower = append(lower, c.place(x, s.Lower[k]))
		}
	}
	if len(upper) == 0 {
		return nil
	}
	for k := len(lower) - 1; k >= 0; k-- {
		upper = append(upper, lower[k])
	}
	band, err := plotter.NewPolygon(upper)
	if err != nil {
		return err
	}
	ink.A = 0x30
	band.Color, band.Width = ink, 0
	p.Add(band)
	return nil
}

// place takes the logarithms itself: on gonum's own log scale a long axis label squeezes the plot.
func (c Chart) place(x, y float64) plotter.XY {
	if c.X.Log {
		x = math.Log10(x)
	}
	if c.Y.Log {
		y = math.Log10(y)
	}
	return plotter.XY{X: x, Y: y}
}

func (a Axis) holds(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (!a.Log || value > 0)
}
